import { between, positionIn, question } from './collections.ts';
import { apply, conditional, type Expression, lengthOf, literal } from './expression-terms.ts';
import { expression, shared } from './expressions.ts';
import { inside, type Place, takesRisk } from './place.ts';
import { someValueType } from './random-types.ts';
import { BOOL, FLOAT, INT, isOrdered, LONG, STRING, type ValueType } from './value-types.ts';

// Constants and operations that give numbers, booleans and strings.

const INTEGERS = [0, 1, 1, 2, 3, 5, 7, 10, 31, 32, 64, 255, -1, -7, 65_536, 2 ** 31 - 1, -(2 ** 31)];
const DIVISORS = [1, 2, 3, 7, 8, -1, -4, 1000];
/** None of these fits in an `int`. The low half of some looks like an address. */
const LONGS = [
  2n ** 31n + 1n,
  2n ** 32n,
  2n ** 33n + 40_000n,
  2n ** 53n + 1n,
  -(10n ** 12n),
  2n ** 63n - 1n,
  -(2n ** 63n),
];
const FLOATS = [0, -0, 0.1, 0.5, 1, 1.5, -2.5, 3, 2e-3, 1e-7, 123_456.789, 2 ** 31, 1e21, -1e19, 1e308, 5e-324];
const STRINGS = [
  '',
  'a',
  'b',
  'ab',
  'né',
  '⊗',
  '🌍!',
  '\uffee',
  '"\\\t',
  'a text that is longer than the smallest blocks',
];
const CODE_POINTS = [48, 97, 0xe9, 0x2297, 0x1f30d];

export function constant({ dice }: Place, type: ValueType): Expression {
  if (type.kind === 'int') return literal(dice.pick(INTEGERS));
  if (type.kind === 'bool') return literal(dice.chance(0.5));
  if (type.kind === 'string') return literal(dice.pick(STRINGS));
  if (type.kind === 'float') return literal(dice.pick(FLOATS), true);
  return dice.chance(0.6) ? literal(dice.pick(LONGS)) : apply('long', LONG, literal(dice.pick(INTEGERS)));
}

export function scalarOperation(place: Place, type: ValueType): Expression {
  if (type.kind === 'bool') return logic(place);
  return type.kind === 'string' ? text(place) : arithmetic(place, type);
}

/** Two operands of one type. One of them may be an `int` that is widened to meet the other. */
function operands(place: Place, type: ValueType): Expression[] {
  const narrow = type.kind === 'long' || type.kind === 'float' ? place.dice.below(6) : undefined;
  return [0, 1].map((at) => (at === narrow ? apply('widen', type, expression(place, INT)) : expression(place, type)));
}

/** Does `operate` with a divisor that is not 0, or only if it is not. */
function dividing(place: Place, type: ValueType, operator: string): Expression {
  const { dice, derivation } = place;
  const dividend = expression(place, type);
  const widened = (value: number) => (type.kind === 'int' ? literal(value) : apply('widen', type, literal(value)));
  const divide = (divisor: Expression) => apply(operator, type, dividend, divisor);
  if (takesRisk(place)) return divide(dice.chance(0.5) ? widened(0) : expression(place, type));
  if (!derivation.extended || dice.chance(0.6)) return divide(widened(dice.pick(DIVISORS)));
  return divide(apply('bitor', type, expression(place, type), widened(1)));
}

function arithmetic(place: Place, type: ValueType): Expression {
  const { dice, derivation } = place;
  const { extended } = derivation;
  const [isInt, isFloat] = [type.kind === 'int', type.kind === 'float'];
  const one = (operators: string[], from = type) => apply(dice.pick(operators), type, expression(place, from));
  const two = (operators: string[]) => apply(dice.pick(operators), type, ...operands(place, type));
  const shift = () => apply(dice.pick(['shl', 'shr', 'ushr']), type, expression(place, type), expression(place, INT));
  return dice.weighted<Expression>(
    [8, () => two(['+', '+', '-', '*'])],
    [3, () => (isFloat ? two(['/', '/', '%']) : dividing(place, type, dice.pick(['/', '%'])))],
    [1, () => one(extended ? ['negate', 'abs'] : ['negate'])],
    [isInt && 1, () => one(['ord'], STRING)],
    [extended && 1, () => two(['min', 'max'])],
    [extended && 3, () => one([type.kind], dice.pick([INT, LONG, FLOAT]))],
    [extended && !isFloat && 2, () => two(['bitand', 'bitor', 'bitxor'])],
    [extended && !isFloat && 2, shift],
    [isFloat && 3, () => one(['sqrt', 'floor', 'ceil'])],
    [extended && isInt && 4, () => question(place, INT)],
  );
}

function logic(place: Place): Expression {
  const { dice, derivation } = place;
  const compare = (type: ValueType) => {
    const operators = ['==', '!=', ...(isOrdered(type) ? ['<', '<=', '>', '>='] : [])];
    return apply(dice.pick(operators), BOOL, ...operands(place, type));
  };
  const compared = () =>
    place.values.length > 0 && dice.chance(0.5) ? dice.pick(place.values).type : someValueType(place);
  return dice.weighted<Expression>(
    [5, () => compare(INT)],
    [6, () => compare(compared())],
    [3, () => apply(dice.pick(['and', 'or']), BOOL, expression(place, BOOL), expression(place, BOOL))],
    [1, () => apply('!', BOOL, expression(place, BOOL))],
    [derivation.extended && 2, () => shortCircuit(place)],
    [derivation.extended && 2, () => question(place, BOOL)],
    [derivation.extended && place.seesOutside && 2, () => apply('eof', BOOL)],
  );
}

/** `n != 0 and 7 / n > m`, or its like with `or`, whose right side would fail where it is not needed. */
function shortCircuit(outer: Place): Expression {
  const [operator, test] = outer.dice.pick([
    ['and', '!='],
    ['or', '=='],
  ]);
  return shared(outer, INT, expression(outer, INT), (place, divisor) => {
    const quotient = apply('/', INT, expression(place, INT), divisor);
    return apply(operator, BOOL, apply(test, BOOL, divisor, literal(0)), apply('>', BOOL, quotient, literal(0)));
  });
}

function text(place: Place): Expression {
  const { dice, derivation } = place;
  const { extended } = derivation;
  const any = () => expression(place, someValueType(place));
  const anyInt = (safe: () => Expression) => (takesRisk(place) ? expression(place, INT) : safe());
  const codePoint = () =>
    apply('+', INT, literal(dice.pick(CODE_POINTS)), apply('bitand', INT, expression(place, INT), literal(7)));
  const ofString = (use: (inner: Place, name: Expression) => Expression) => () =>
    shared(place, STRING, expression(place, STRING), use);
  return dice.weighted<Expression>(
    [6, () => apply('+', STRING, expression(place, STRING), any())],
    [2, () => apply('+', STRING, any(), expression(place, STRING))],
    [extended && 2, () => apply('string', STRING, any())],
    [extended && 1, () => apply('chr', STRING, anyInt(codePoint))],
    [
      extended && 1,
      () =>
        apply(
          'fixed',
          STRING,
          expression(place, FLOAT),
          anyInt(() => literal(dice.pick([0, 2, 30]))),
        ),
    ],
    [extended && 3, () => rounded(place)],
    [extended && 2, ofString((inner, name) => apply('slice', STRING, name, ...between(inner, name)))],
    [extended && 2, ofString(characterOf)],
  );
}

function characterOf(place: Place, string: Expression): Expression {
  if (takesRisk(place)) return apply('index', STRING, string, expression(place, INT));
  const character = apply('index', STRING, string, positionIn(inside(place), string));
  return conditional(apply('>', BOOL, lengthOf(string), literal(0)), character, string);
}

/** These may differ from JavaScript's in the last bit, so their result is only ever shown with a few digits. */
function rounded(place: Place): Expression {
  const { dice } = place;
  const operator = dice.pick(['exp', 'log', 'sin', 'cos', 'pow', 'atan2']);
  const count = operator === 'pow' || operator === 'atan2' ? 2 : 1;
  const mayGrow = operator === 'exp' || operator === 'pow';
  const operand = () => {
    const value = expression(place, FLOAT);
    return mayGrow ? apply('%', FLOAT, value, literal(4.3, true)) : value;
  };
  return apply('fixed', STRING, apply(operator, FLOAT, ...Array.from({ length: count }, operand)), literal(6));
}
