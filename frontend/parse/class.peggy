// The grammar of CLASS and of what samvm adds to it. It gives the written tree of frontend/written.ts.
//
// - Sequences are repetitions, never right recursion, so their length costs no stack.
// - A keyword is recognised by its place, and may be a name anywhere else.
// - No choice goes back over a process, and a failed operand is not tried again, so no text takes exponential time.
//
// `options` has the `offset` of the text in its file. The `items` and the `comments` are pushed there as they are read,
// so that those before a syntax error are kept.

{{
import { SOURCE_LIMITS } from '../frontend/limits.ts';
import { FORMS } from '../frontend/parse/keywords.ts';
import { byPrecedence } from '../frontend/parse/precedence.ts';
import { boundNames } from '../frontend/parse/tokens.ts';
import { SyntaxFault } from '../frontend/syntax.ts';
}}

{
  const { offset: base, items, comments } = options;
  let depth = 0;
  let itemStart = 0;
  let bound;
  // The offsets at which an operand, an index or the arguments of a call could not be read.
  const hopeless = new Set();

  function here(node) {
    const { start, end } = range();
    node.start = base + start;
    node.end = base + end;
    return node;
  }

  // Most nodes are these, and they are made faster whole than by `here`.
  function token() {
    const { start, end } = range();
    return { text: input.slice(start, end), start: base + start, end: base + end };
  }

  // Whether the item that is being read has a name of this spelling. That settles two cases that its text does not.
  function isBound(word) {
    bound ??= boundNames(input, itemStart);
    return bound.has(word);
  }

  function finish(item) {
    itemStart = range().end;
    bound = undefined;
    item.next = base + itemStart;
    items.push(item);
  }
}

File = _ (!(Quit _ ";;") FinishedItem _)* (FinishedQuit .*)?

FinishedItem = item:Item _ ";;" { finish(item); }
FinishedQuit = item:Quit _ ";;" { finish(item); }

Quit = "quit" End { return here({ kind: 'quit' }); }

Item
  = hidden:("private" End _)? definitions:Definitions
    {
      definitions.isPrivate = hidden !== null;
      return here(definitions);
    }
  / "include" End _ path:String { return here({ kind: 'include', path }); }
  / "import" End _ path:String alias:(_ "as" End _ @Name)? { return here({ kind: 'import', path, alias }); }
  / "trace" End _ level:Number { return here({ kind: 'tracing', level }); }
  / keyword:Repeat _ count:Number _ body:Sequence { return here({ kind: 'run', keyword, count, body }); }
  / keyword:Runner _ body:Sequence { return here({ kind: 'run', keyword, count: null, body }); }
  / body:Sequence { return here({ kind: 'run', keyword: null, count: null, body }); }

Repeat = "repeat" End { return token(); }
Runner = ("samr" / "sam" / "trace" / "info") End { return token(); }

Definitions
  = "type" End _ recursion:(@TypeRecursion _ &Name)? group:TypeDeclaration|1.., And|
    { return { kind: 'types', recursion, group }; }
  / "proc" End _ recursion:(@ProcessRecursion _ &Name)? group:ProcessDeclaration|1.., And|
    { return { kind: 'processes', recursion, group }; }
  / "fun" End _ group:FunctionDeclaration|1.., And| { return { kind: 'functions', recursion: null, group }; }

TypeRecursion = ("rec" / "corec") End { return token(); }
ProcessRecursion = ("rec" / "unsafe_rec" / "gen_rec") End { return token(); }

And = _ "and" End _

TypeDeclaration
  = name:Name _ parameters:("(" _ @Name|.., Comma| _ ")" _)? body:Type { return here({ name, parameters, body }); }

ProcessDeclaration
  = name:Name _ typeParameters:(@TypeParameters _)?
    "(" _ linear:Parameter|.., Comma| _ unrestricted:(";" _ @Parameter|1.., Comma| _)? ")" _ body:Block
    { return here({ name, typeParameters, linear, unrestricted: unrestricted ?? [], body }); }

FunctionDeclaration
  = name:Name _ typeParameters:(@TypeParameters _)? "(" _ parameters:Parameter|.., Comma| _ ")"
    _ ":" _ result:Type _ body:Braced
    { return here({ name, typeParameters, parameters, result, body }); }

TypeParameters = "<" _ @TypeParameter|.., Comma| _ ">"

TypeParameter "a name" = "value" End _ name:Name { return { ...name, isValue: true }; } / Name

Parameter = name:Name _ ":" _ type:Type { return here({ name, type }); }

// Types

Type = Deeper type:InfixType? Shallower &{ return type; } { return type; }

InfixType
  = first:PrefixedType rest:(_ @TypeOperator _ @PrefixedType)*
    {
      if (rest.length === 0) return first;
      const operands = [first, ...rest.map(([, operand]) => operand)];
      return here({ kind: 'infix', operators: rest.map(([operator]) => operator), operands });
    }

TypeOperator = ("=>" / "*") { return token(); }

PrefixedType
  = prefixes:(@TypePrefix _)* rest:TypeAtom
    { return prefixes.length > 0 ? here({ kind: 'prefixed', prefixes, rest }) : rest; }

TypePrefix
  = word:TypeAction _ payload:Type _ ";" { return here({ kind: 'message', word, payload }); }
  / word:TypeBinder _ binder:Name _ ";" { return here({ kind: 'binder', word, binder }); }
  / word:TypeWord &(_ [a-zA-Z~!?{]) { return here({ kind: 'word', word }); }

TypeAction "a type" = @("send" / "pair" / "recv") End
TypeBinder "a type" = @("sendty" / "recvty") End
TypeChoice "a type" = @("choice" / "case" / "offer") End

TypeWord "a type"
  = [~!?]
  / $(("state" / "usage") "!" ("l" End)?)
  / $(("affine" / "coaffine" / "l"? ("state" / "usage") "l"?) End)

TypeConstant "a type" = $(("close" / "wait" / "co"? ("int" / "lint" / "lbool" / "lstring")) End)

TypeAtom
  = word:TypeConstant { return here({ kind: 'constant', word }); }
  / keyword:TypeChoice _ "of" End _ "{" _ arms:(@TypeArm _)+ "}" { return here({ kind: 'choice', keyword, arms }); }
  / "{" _ type:Type _ "}" { return here({ kind: 'group', type }); }
  / name:Reference args:(_ "(" _ @Type|.., Comma| _ ")")? { return here({ kind: 'name', name, args }); }

TypeArm = "|" _ label:Label _ ":" _ body:Type { return here({ label, body }); }

TypeArguments = "<" _ @Type|.., Comma| _ ">"

// Processes

Sequence = Deeper statements:Statements? Shallower &{ return statements; } { return here({ statements }); }

Statements = Statement|1.., _ !";;" ";" _|

Block = "{" _ body:Sequence _ "}" { return here(body); }

// The first word is read once. If what follows does not suit it as a keyword, it is the name of a session or a process.
Statement
  = keyword:FirstWord _ form:("" { return FORMS.get(keyword.text); }) statement:(
      &{ return form === 'bare'; } subject:Name { return { kind: form, keyword, subject }; }
    / &{ return form === 'write'; } subject:Name _ "(" _ payload:(Closure / Expression) _ ")"
      { return { kind: form, keyword, subject, payload }; }
    / &{ return form === 'read'; } subject:Name _ "(" _ binder:Binder _ ")"
      { return { kind: form, keyword, subject, binder }; }
    / &{ return form === 'forward'; } subject:Name _ other:Name { return { kind: form, keyword, subject, other }; }
    / &{ return form === 'provide'; } subject:Name _ value:Expression
      { return { kind: form, keyword, subject, value }; }
    / &{ return keyword.text === 'let'; } local:Local { return { kind: 'local', keyword, local }; }
    / &{ return form === 'case'; } subject:Name _ "of" End _ "{" _ arms:(@Arm _)+ "}"
      { return { kind: form, keyword, subject, arms }; }
    / &{ return form === 'sendty'; } subject:Name _ "(" _ type:Type _ ")"
      { return { kind: form, keyword, subject, type }; }
    / &{ return form === 'recvty'; } subject:Name _ "(" _ variable:Name _ ")"
      { return { kind: form, keyword, subject, variable }; }
    // `print(a, b)` and `sleep(a)` are calls, since a program may have processes of these names.
    / &{ return form === 'print'; } value:(@value:Expression &{ return value.kind !== 'tuple'; } / "(" _ ")" { return null; })
      { return { kind: form, keyword, value }; }
    / &{ return form === 'sleep'; } duration:Duration &{ return duration.kind !== 'tuple' && duration.kind !== 'group'; }
      { return { kind: form, keyword, duration }; }
    / &{ return form === 'scan'; } "(" _ binder:Binder _ ")" { return { kind: form, keyword, binder }; }
    / &{ return form === 'letc'; } binder:Binder _ body:Block { return { kind: form, keyword, binder, body }; }
    / &{ return form === 'cut'; } "{" _ first:Sequence _ rest:(@CutBinder _ @Sequence _)* "}"
      {
        const sides = [first, ...rest.map(([, side]) => side)];
        return { kind: form, keyword, sides, binders: rest.map(([binder]) => binder) };
      }
    / subject:(&{ return form === 'share'; } @Name _ / &{ return form === 'par'; } { return null; })
      "{" _ sides:Sequence|2.., _ "|" _ "|" _| _ "}"
      { return { kind: 'par', keyword, subject, sides }; }
    // An `else` is read with the arm before it, so the last arm has one only if a block follows.
    / &{ return form === 'if'; } arms:IfArm|1.., _ "if" End _| otherwise:(_ @Block)?
      &{ return otherwise || !arms.at(-1).hasElse; }
      { return { kind: form, keyword, arms, otherwise }; }
    / &{ return form === 'for'; } input:Parameter _ "to" End _ output:Name
      _ "(" _ seed:Expression Comma result:Expression _ ";" _ count:Expression _ ")" _ body:ServerBlock
      { return { kind: 'iterate', keyword, input, output, seed, result, count, body }; }
    / &{ return form === 'for'; } iteration:Iteration _ body:Block { return { kind: 'loop', keyword, iteration, body }; }
    / &{ return form === 'continue'; } value:Expression { return { kind: form, keyword, value }; }
    / &{ return !keyword.module && !keyword.text.endsWith('!'); } @(
        "->" _ binder:Binder { return { kind: 'arrow-recv', subject: keyword, binder }; }
      / type:(":" _ @Type _)? "<-" _ payload:(BracedClosure / Expression)
        { return { kind: 'arrow-send', subject: keyword, type, payload }; }
      )
    / &{ return !keyword.text.endsWith('!'); } types:(@TypeArguments _)?
      "(" _ linear:Expression|.., Comma| _ unrestricted:(";" _ @Expression|1.., Comma| _)? ")"
      { return { kind: 'invoke', callee: keyword, types, linear, unrestricted: unrestricted ?? [] }; }
    )
    { return here(statement); }
  / keyword:Continue { return here({ kind: 'continue', keyword, value: null }); }
  / label:Label _ subject:Name { return here({ kind: 'select', label, subject }); }
  / Nothing _ ")" { return here({ kind: 'nothing' }); }
  / Bang _ subject:Name _ "(" _ binder:Binder _ ")" { return here({ kind: 'serve', subject, binder }); }
  / Why _ subject:Name { return here({ kind: 'why', subject }); }

FirstWord "a process" = ("fwd!" / "let!") { return token(); } / Reference
Continue "a process" = "continue" End &(_ [;})|]) { return token(); }
Nothing "a process" = "("
Bang "a process" = "!"
Why "a process" = "?"

// A lone number is no level of nesting.
Duration = @Numeral &(_ ";") / Expression

Closure = binder:Binder _ "." _ body:Sequence { return here({ kind: 'closure', binder, body }); }
BracedClosure = "{" _ closure:Closure _ "}" { return here(closure); }

Binder = name:Name annotation:(_ ":" _ @Type)? { return here({ name, annotation }); }

CutBinder = "|" _ name:Name _ ":" _ annotation:Type _ "|" { return here({ name, annotation }); }

Arm = "|" _ label:Label _ ":" _ body:Sequence { return here({ label, body }); }

IfArm
  = condition:Expression _ then:("then" End _)? body:Block otherwise:(_ "else" End)?
    { return here({ condition, hasThen: then !== null, body, hasElse: otherwise !== null }); }

// It becomes a closure inside a server, which is two levels.
ServerBlock = Deeper body:Block? Shallower &{ return body; } { return body; }

// Local values and loops

Local = pattern:Pattern _ Equals _ value:Expression { return here({ pattern, value }); }

Equals = !("==" / "=>") "="

Pattern = pattern:PatternShape annotation:(_ ":" _ @Type)? { return here({ ...pattern, annotation }); }

PatternShape
  = name:Name { return { kind: 'name', name }; }
  / Ignore { return { kind: 'ignore' }; }
  / "(" _ Deeper parts:(Pattern|2.., Comma|)? Shallower &{ return parts; } _ ")" { return { kind: 'tuple', parts }; }

Ignore "a name" = "_" End

Iteration
  = item:Pattern _ "in" End _ over:Expression upTo:(_ ".." _ @Expression)? carried:(_ "with" End _ @Local)?
    { return here({ item, over, upTo, carried }); }

// Expressions

Expression = Deeper value:Operations? Shallower &{ return value; } { return value; }

Operations = first:Unary rest:(_ @Operator _ @Unary)* { return rest.length > 0 ? byPrecedence(first, rest) : first; }

Operator "an operator" = ([-+*/%] / [=!<>] "=" / [<>] / ("and" / "or") End) { return token(); }

UnaryOperator "an expression" = [!-] { return token(); }

Unary
  = operators:(@UnaryOperator _)* target:(Hopeful @Operand / GiveUp) keys:(_ @Index)*
    {
      const { start } = target;
      const operand = keys.length > 0 ? { kind: 'index', target, keys, start, end: base + range().end } : target;
      return operators.length > 0 ? here({ kind: 'unary', operators, operand }) : operand;
    }

Index = &"[" @(Hopeful "[" _ @Expression _ "]" / GiveUp)

Arguments = &"(" @(Hopeful "(" _ @Expression|.., Comma| _ ")" / GiveUp)

// If `else a + (...)` fails inside its parentheses, the expression around the `if` comes to `+ (...)` again.
Hopeful = !{ return hopeless.has(offset()); }
GiveUp = &{ hopeless.add(offset()); return false; } .

Operand
  = Literal
  / Open _ parts:Expression|1.., Comma| _ ")"
    { return here(parts.length > 1 ? { kind: 'tuple', parts } : { kind: 'group', value: parts[0] }); }
  / OpenList _ list:List _ "]" { return here(list); }
  / arms:ConditionalArm+ otherwise:Expression { return here({ kind: 'conditional', arms, otherwise }); }
  / locals:(Let _ @Local _ !";;" ";" _)+ !(Let _ Pattern _ Equals) body:Expression
    { return here({ kind: 'locals', locals, body }); }
  / For _ iteration:Iteration &{ return iteration.carried; } _ body:Braced
    { return here({ kind: 'fold', iteration, body }); }
  / name:Word call:(
      // `f<A, B>(x)` is two comparisons in a list if `f` is the name of a value.
      _ types:(&(types:CallTypes &{ return types.length < 2 || !isBound(name.text); }) @CallTypes)?
      args:Arguments { return { kind: 'call', callee: name, types, args }; }
    )? &{ return call || !name.module; }
    {
      if (call) return here(call);
      const { text, start, end } = name;
      return text === 'true' || text === 'false' ? { kind: 'bool', text, start, end } : { kind: 'name', name, start, end };
    }

// Trying `a < b` as a type must not be what passes the limit of nesting.
CallTypes = &"<" &{ return depth < SOURCE_LIMITS.nesting; } @TypeArguments _ &"("

Literal "an expression" = Numeral / string:String { return here({ kind: 'string', text: string.text }); }

Numeral "an expression"
  = "0" [xX] [0-9a-fA-F]+ { return here({ kind: 'int', text: text() }); }
  / [0-9]+ fraction:("." [0-9]+)? exponent:([eE] [+-]? [0-9]+)?
    { return here({ kind: fraction || exponent ? 'float' : 'int', text: text() }); }

// The first element shows whether it is an array or a map.
List
  = ":" { return { kind: 'map', entries: [], hasLastComma: false }; }
  / first:Expression list:(
      _ ":" _ value:Expression rest:(Comma @Entry)* comma:(_ ",")?
      { return { kind: 'map', entries: [{ key: first, value }, ...rest], hasLastComma: comma !== null }; }
    / rest:(Comma @Expression)* comma:(_ ",")?
      { return { kind: 'array', parts: [first, ...rest], hasLastComma: comma !== null }; }
    ) { return list; }
  / &"]" { return { kind: 'array', parts: [], hasLastComma: false }; }

Entry = key:Expression _ ":" _ value:Expression { return { key, value }; }

ConditionalArm
  = If _ condition:Expression _ "then" End _ value:Expression _ "else" End _ { return { condition, value }; }

Braced = "{" _ value:Expression _ "}" { return here({ value }); }

// In `if - 1` and `if and b`, the word is a name if the item has such a name.
If "an expression" = "if" End (&(_ !Operator !("then" End) [a-zA-Z0-9"(!]) / !{ return isBound('if'); })
Let "an expression" = "let" End
For "an expression" = "for" End !(_ Operator)
Word "an expression" = !If @Reference
Open "an expression" = "("
OpenList "an expression" = "["

// Words

Reference "a name"
  = first:Name member:("::" @Name)?
    { return member ? here({ text: `${first.text}::${member.text}`, module: first }) : first; }

Name "a name" = [a-zA-Z] [a-zA-Z0-9_]* { return token(); }
Label "a label" = "#" text:$[a-zA-Z0-9_]+ { return here({ text }); }
Number "a number" = [0-9]+ { return token(); }
End = !([a-zA-Z0-9_] / "::")
Comma = _ "," _

String "a string"
  = '"' ([^"\\]+ / "\\" .)* '"' { return token(); }
  / '"' { throw new SyntaxFault('this string is never closed', here({})); }

_ "space" = ([ \n\t\f\v\u00a0\u2000-\u200b\u202f\u3000\ufeff] / &"/" Comment)*

// A comment is met again each time that a choice goes back over it.
Comment
  = ("//" [^\n]* / "/*" ([^*]+ / "*" !"/")* "*/")
    { if (base + offset() > (comments.at(-1)?.start ?? -1)) comments.push(token()); }
  / "/*" { throw new SyntaxFault('this comment is never closed', here({}), 'end it with `*/`'); }

Deeper
  = "" {
      if (++depth > SOURCE_LIMITS.nesting) {
        throw new SyntaxFault(`this is nested more than ${SOURCE_LIMITS.nesting} deep`, here({}), 'give a part of it a name');
      }
    }

Shallower = "" { depth--; }
