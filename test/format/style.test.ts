import { describe, expect, test } from 'vitest';
import { checkLayout } from './invariants.ts';

/** Each text is in the style, and is what its words give when they are put on one line, or each on its own. */
function isTheStyle(_, text: string) {
  const expected = `${text.slice(1)}\n`;
  for (const space of [' ', '\n']) expect(checkLayout(expected.replace(/\s+/g, space))).toBe(expected);
}

const LONG = 'a_name_that_is_long_enough_to_fill_a_line';

test.each(
  Object.entries({
    'a short process has one line': `
proc nil<A>(list: List(A); f: ~{recv ~A; close}) { #Nil list; close list };;`,
    'a longer one has a line for each action': `
proc listener(line: ~Greeting) {
    recv line(name);
    wait line;
    println("Hello," + name + "!");
    ()
};;`,
    'a statement with braces has its own line': `
proc main() {
    letc n: int { scan(n) };
    if n > 0 then { p(n) } else { () }
};;`,
    'the blocks of an if break together': `
if a {
    #End out;
    close out
} else if b {
    ()
} else {
    p()
};;`,
    'arms stand under each other': `
case in of {
    | #Nil: wait in; ()
    | #Cons:
        recv in(head);
        letc x { p(x) };
        q(x)
};;`,
    'a defined choice has a line for each arm': `
type corec Chars {
    offer of {
        | #read: affine choice of {
            | #char: send int; Chars
            | #eof: close
        }
    }
}
and Other { send Chars; close };;
proc p(x: choice of { | #a: close | #b: close }) { #a x; close x };;`,
    'the sides of a cut stand around its name': `
cut {
    send a(1); close a
    |a: recv ~int; wait|
    share c { p(c) || q(c) }
};;`,
    'a closure starts on the line of its action': `
send x(y.
    letc z { p(z) };
    fwd y z
);
x <- { y. close y };
close x;;`,
    'long lists have a line for each part': `
proc p(
    ${LONG}: A,
    ${LONG}: B;
    ${LONG}: C
) {
    q(
        ${LONG},
        ${LONG};
        ${LONG}
    )
};;`,
    'long sums and lists of numbers fill their lines': `
let xs = [
    ${'-1000, '.repeat(16).trim()}
    10000
];
println(
    ${LONG} + ${LONG}
        + ${LONG}
);
();;`,
    'a long conditional has a line for each case': `
fun f(n: int): int {
    let m =
        if n < 0 then ${LONG}
        else if n == 0 then ${LONG}
        else (
            let k = ${LONG};
            k + ${LONG}
        );
    m
};;`,
    'local values in parentheses stand as a block': `
fun f(): int {
    if a then (
        let k = ${LONG};
        k + ${LONG}
    ) else 0
};;`,
    'synonyms, optional words and spellings stay': `
proc gen_rec p(x: case of { | #a: pair lint; close }) { x -> y; println "a"; forward x y };;
sam if ((0xFF)) { p(007, 1.50, [1,]) } { () };;`,
  }),
)('%s', isTheStyle);

test.each([
  [
    'proc  p< A >( x:~ A ;y:! B ){ ! x( z );?y;f( -1,! a,b [ 0 ] )} ;;',
    'proc p<A>(x: ~A; y: !B) { !x(z); ?y; f(-1, !a, b[0]) };;\n',
  ],
  ['type A{state !lint};;type B{state!lint};;', 'type A { state !lint };;\ntype B { state! lint };;\n'],
  ['print (a<-1);par{()| |()};;', 'print(a < -1);\npar { () || () };;\n'],
  ['proc p() { print("a  \n  b"); () };;', 'proc p() {\n    print("a  \n  b");\n    ()\n};;\n'],
])('spaces: %j', (text, expected) => expect(checkLayout(text)).toBe(expected));

describe('blank lines', () => {
  test('stay between items and steps, one at most', () => {
    const text = '\n\na();;\n\n\n\nb();;\nproc p() {\n\n a();\n\n\n b()\n\n};;\n\n\n';
    expect(checkLayout(text)).toBe('a();;\n\nb();;\nproc p() {\n    a();\n\n    b()\n};;\n');
  });

  test.each(['', ' \n\n'])('alone make an empty file', (text) => expect(checkLayout(text)).toBe(''));
});

describe('comments', () => {
  const COMMENTED = `// The head.

/* A block,
      as it was. */
proc p(
    x: A, // the first
    y: B /* the second */
) { // after a brace
    // On its own line.
    f(/* inside */ 1 /* too */);
    g(1, 2); // ${'long '.repeat(30).trim()}
    case x of {
        // Before an arm.
        | #a:
            wait x;
            () // on this action alone
        | #b: wait x; () // on the arm
        // Before a brace.
    }
};; // after an item

// The end.
`;

  test('keep their lines, and get the indentation of their place', () => {
    expect(checkLayout(COMMENTED.replace(/^ +(?! |as it)/gm, '\t'))).toBe(COMMENTED);
  });

  test('may be all that a file has', () => expect(checkLayout('\n // a  \n\n\n/* b */')).toBe('// a\n\n/* b */\n'));

  test('that are too long for their line move on with the token after them', () => {
    const comment = `/* ${'long '.repeat(25)}*/`;
    expect(checkLayout(`p(${comment}; a);;`)).toBe(`p(\n    ${comment} ; a\n);;\n`);
  });

  test('indent what they push to the next line', () => {
    expect(checkLayout('close // why\nx;;')).toBe('close // why\n    x;;\n');
  });
});
