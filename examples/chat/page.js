// @ts-check

const byId = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));
const [list, notice] = [byId('lines'), byId('notice')];
const controls = /** @type {HTMLFieldSetElement} */ (byId('controls'));
const input = /** @type {HTMLInputElement} */ (byId('text'));

/**
 * What guests have written only ever becomes text. A newcomer may hear of a line twice, and not in order.
 * @param {[number, string, string]} line
 */
function show([number, name, text]) {
  const next = [...list.querySelectorAll('li')].find(({ value }) => value >= number);
  if (next?.value === number) return;
  const item = Object.assign(document.createElement('li'), { value: number });
  item.append(Object.assign(document.createElement('bdi'), { textContent: `${name}:` }), ` ${text}`);
  list.insertBefore(item, next ?? null);
  list.scrollTop = list.scrollHeight;
}

const socket = new WebSocket(`ws://${location.host}/`);
socket.addEventListener('open', () => {
  controls.disabled = false;
  input.focus();
});
socket.addEventListener('message', ({ data }) => {
  const { name, lines = [], refusal } = JSON.parse(data);
  if (name) byId('name').textContent = name;
  if (refusal) notice.textContent = refusal;
  for (const line of lines) show(line);
});
socket.addEventListener('close', ({ code }) => {
  controls.disabled = true;
  notice.textContent = `${code === 1009 ? 'That was far too long, so you' : 'You'} have left the room. Reload to come back.`;
});
byId('form').onsubmit = (event) => {
  event.preventDefault();
  socket.send(input.value);
  input.value = notice.textContent = '';
};
