// @ts-check
// From the root of the package, build the bytecode and its declarations, then serve that folder and open examples/page/:
//   samvm build examples/page/till.clls
//   samvm types examples/page/till.sambc -o examples/page/till.d.ts
import { load } from 'samvm/runtime';

const element = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));
const buttons = /** @type {HTMLFieldSetElement} */ (element('buttons'));

/** @returns {Promise<HTMLButtonElement>} */
function nextClick() {
  buttons.disabled = false;
  return new Promise((resolve) => {
    buttons.onclick = ({ target }) => target instanceof HTMLButtonElement && resolve(target);
  });
}

async function serveCustomer(/** @type {import('./till.js').Program} */ program) {
  const run = await program.start('till');
  let [till] = run.endpoints;
  for (let button = await nextClick(); button.id !== 'pay'; button = await nextClick()) {
    const [total, next] = await till.select('add').send(button.name).send(Number(button.value)).receive();
    element('total').textContent = String(total);
    till = next;
  }
  const [receipt, last] = await till.select('pay').receive();
  await last.wait();
  await run.finished;
  element('receipt').textContent = receipt;
  element('total').textContent = '0';
}

try {
  const response = await fetch(new URL('till.sambc', import.meta.url));
  if (!response.ok) throw new Error('till.sambc is missing: make it with `samvm build examples/page/till.clls`');
  const program = await /** @type {typeof load<import('./till.js').Program>} */ (load)(await response.arrayBuffer());
  for (;;) await serveCustomer(program);
} catch (error) {
  buttons.disabled = true;
  element('receipt').textContent = String(error);
}
