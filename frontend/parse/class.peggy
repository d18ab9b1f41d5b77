// The grammar of CLASS. Sequences are repetitions, never right recursion, so their length costs no stack.
// A keyword is recognised by its place, and may be a name anywhere else.

{{
import { chain, forLoop, infixType, sequence, unescapeString } from '../frontend/parse/desugar.ts';
import { SOURCE_LIMITS } from '../frontend/limits.ts';
import { SyntaxFault } from '../frontend/syntax.ts';

const SYNONYMS = { pair: 'send', forward: 'fwd', drop: 'release', gen_rec: 'unsafe_rec' };

// The actions that are a keyword, a name and nothing more, and then all that start with a keyword and a name.
const BARE = new Set('close wait affine use discard release empty unfold unreachable clltype'.split(' '));
const ACTIONS = new Set([...BARE, ...'send pair cell put recv take call fwd forward fwd! let let! case sendty recvty drop'.split(' ')]);
const canonical = (word) => SYNONYMS[word] ?? word;
}}

{
  let depth = 0;

  function here(node) {
    const { start, end } = range();
    node.start = start;
    node.end = end;
    return node;
  }

  function at({ start, end }, node) {
    node.start = start;
    node.end = end;
    return node;
  }
}

File
  = _ items:(!(Quit _ ";;") @Item _ ";;" _)* quit:(@Quit _ ";;" .*)? { return quit ? [...items, quit] : items; }

Quit = "quit" End { return here({ kind: 'quit' }); }

Item
  = "type" End _ recursion:(@("rec" / "corec") End _ &Name)? group:TypeDeclaration|1.., And|
    { return here({ kind: 'types', recursion, group }); }
  / "proc" End _ word:(@("rec" / "unsafe_rec" / "gen_rec") End _ &Name)? group:ProcessDeclaration|1.., And|
    { return here({ kind: 'processes', recursion: canonical(word), group }); }
  / "include" End _ path:String { return here({ kind: 'include', path: path.value }); }
  / "trace" End _ level:Number { return here({ kind: 'tracing', on: Number(level.text) > 0 }); }
  / "repeat" End _ repeat:Number _ body:Process { return here({ kind: 'run', body, repeat, report: null }); }
  / word:("samr" / "sam" / "trace" / "info") End _ body:Process
    { return here({ kind: 'run', body, repeat: null, report: word.startsWith('sam') ? null : word }); }
  / body:Process { return here({ kind: 'run', body, repeat: null, report: null }); }

And = _ "and" End _

TypeDeclaration
  = name:Name _ parameters:("(" _ @Name|.., Comma| _ ")" _)? body:Type
    { return { name, parameters: parameters ?? [], body }; }

ProcessDeclaration
  = name:Name _ typeParameters:("<" _ @Name|.., Comma| _ ">" _)?
    "(" _ linear:Parameter|.., Comma| _ unrestricted:(";" _ @Parameter|1.., Comma| _)? ")" _ body:Block
    { return { name, typeParameters: typeParameters ?? [], linear, unrestricted: unrestricted ?? [], body }; }

Parameter = name:Name _ ":" _ type:Type { return { name, type }; }

// Types

Type = Deeper type:InfixType? Shallower &{ return type; } { return type; }

InfixType = first:PrefixType rest:(_ @("=>" / "*") _ @PrefixType)* { return infixType(first, rest, range()); }

PrefixType = prefixes:(@TypePrefix _)* atom:TypeAtom { return here({ prefixes, atom }); }

TypePrefix
  = kind:TypeAction _ payload:Type _ ";" { return { kind: canonical(kind), payload }; }
  / kind:TypeBinder _ binder:Name _ ";" { return { kind, binder }; }
  / word:TypeWord &(_ [a-zA-Z~!?{]) { return { kind: 'word', word }; }

TypeAction "a type" = @("send" / "pair" / "recv") End
TypeBinder "a type" = @("sendty" / "recvty") End
TypeChoice "a type" = @("choice" / "case" / "offer") End

TypeWord "a type"
  = [~!?]
  / $(("state" / "usage") "!" ("l" End)?)
  / $(("affine" / "coaffine" / "l"? ("state" / "usage") "l"?) End)

TypeConstant "a type" = $(("close" / "wait" / "co"? ("int" / "lint" / "lbool" / "lstring")) End)

TypeAtom
  = word:TypeConstant { return { kind: 'constant', word }; }
  / word:TypeChoice _ "of" End _ "{" _ arms:(@TypeArm _)+ "}"
    { return { kind: word === 'offer' ? word : 'choice', arms }; }
  / "{" _ type:Type _ "}" { return { kind: 'group', type }; }
  / name:Name args:(_ "(" _ @Type|.., Comma| _ ")")? { return { kind: 'name', name, args: args ?? [] }; }

TypeArm = "|" _ label:Label _ ":" _ type:Type { return { label, type }; }

// Processes

// Where no bracket follows, the parse fails further on, and that error says more than one about the last action would.
Process
  = Deeper parts:Sequence? Shallower &{ return parts; } whole:(&(_ ([})|] / ";;" / !.)) { return true; })?
    { return whole ? sequence(parts) : parts; }

Sequence = first:Statement rest:(_ !";;" ";" _ @Statement)* { return [first, ...rest]; }

Block = "{" _ @Process _ "}"

Statement
  = word:Keyword _ subject:Name rest:(
      &{ return BARE.has(word.text); } { return {}; }
    / &{ return word.text === 'send' || word.text === 'cell' || word.text === 'put'; }
      _ "(" _ payload:(Closure / Expression) _ ")" { return { payload }; }
    / &{ return word.text === 'recv' || word.text === 'take' || word.text === 'call'; }
      _ "(" _ binder:Binder _ ")" { return { binder }; }
    / &{ return word.text === 'fwd' || word.text === 'fwd!'; } _ other:Name { return { other }; }
    / &{ return word.text === 'let' || word.text === 'let!'; } _ value:Expression { return { value }; }
    / &{ return word.text === 'case'; } _ "of" End _ "{" _ arms:(@Arm _)+ "}" { return { arms }; }
    / &{ return word.text === 'sendty'; } _ "(" _ type:Type _ ")" { return { type }; }
    / &{ return word.text === 'recvty'; } _ "(" _ variable:Name _ ")" { return { variable }; }
    )
    {
      const statement = here({ kind: word.text, subject, ...rest });
      // A place in an error or a trace covers the action, not the processes inside it.
      if (rest.arms || rest.payload?.kind === 'process') statement.end = subject.end;
      return statement;
    }
  / label:Label _ subject:Name { return here({ kind: 'select', subject, label }); }
  / kind:Printer _ value:(Expression / "(" _ ")" { return here({ kind: 'string', value: '' }); })
    { return here({ kind, value }); }
  / Compound
  / kind:Scanner _ "(" _ binder:Binder _ ")"
    { return here({ kind, subject: binder.name, annotation: binder.annotation }); }
  / Sleep _ duration:Number { return here({ kind: 'sleep', duration }); }
  / Nothing _ ")" { return here({ kind: 'end' }); }
  / Bang _ subject:Name _ "(" _ binder:Binder _ ")" { return here({ kind: 'serve', subject, binder }); }
  / Why _ subject:Name { return here({ kind: 'why', subject }); }
  / subject:Name _ rest:(
      "->" _ binder:Binder { return { kind: 'recv', binder }; }
    / (":" _ Type _)? "<-" _ payload:("{" _ @Closure _ "}" / Expression) { return { kind: 'send', payload }; }
    / types:("<" _ @Type|.., Comma| _ ">" _)?
      "(" _ linear:Expression|.., Comma| _ unrestricted:(";" _ @Expression|1.., Comma| _)? ")"
      { return { kind: 'invoke', types, linear, unrestricted: unrestricted ?? [] }; }
    )
    { return here(rest.kind === 'invoke' ? { callee: subject, ...rest } : { subject, ...rest }); }

Keyword "a process"
  = word:$("fwd!" / "let!" / Word) &{ return ACTIONS.has(word); } { return here({ text: canonical(word) }); }

Printer "a process" = @("println" / "print") End
Scanner "a process" = @("scanc" / "scan") End
Sleep "a process" = "sleep" End
Nothing "a process" = "("
Bang "a process" = "!"
Why "a process" = "?"

Closure = binder:Binder _ "." _ body:Process { return { kind: 'process', binder, body }; }

Binder = name:Name annotation:(_ ":" _ @Type)? { return { name, annotation }; }

Arm = "|" _ label:Label _ ":" _ body:Process { return { label, body }; }

// Each form becomes its left sides, one statement each, followed by the statements of its last side.
Compound
  = word:Name rest:(
      &{ return word.text === 'letc'; } _ binder:Binder _ body:Block
      { return at({ start: word.start, end: binder.name.end }, { kind: 'cut', binder, flipped: false, body }); }
    / &{ return word.text === 'cut' || word.text === 'ccut'; } _ "{" _ first:Process _ sides:(@CutBinder _ @Process _)* "}"
      {
        const bodies = [first, ...sides.map(([, body]) => body)];
        const cuts = sides.map(([binder], i) => at(binder, { kind: word.text, binder, flipped: true, body: bodies[i] }));
        return cuts.concat(bodies[sides.length]);
      }
    / subject:(&{ return /^(s?share|share[LR])$/.test(word.text); } _ @Name / &{ return /^c?par$/.test(word.text); })
      _ "{" _ sides:Process|2.., _ "|" _ "|" _| _ "}"
      { return sides.slice(0, -1).map((body) => at(word, { kind: word.text, subject, body })).concat(sides.at(-1)); }
    / &{ return word.text === 'for'; } _ input:Parameter _ "to" End _ output:Name
      _ "(" _ seed:Expression Comma result:Expression _ ";" _ count:Expression _ ")" _ body:LoopBody
      { return forLoop(word, { input, output, seed, result, count, body }); }
    / &{ return word.text === 'if'; } _ arms:IfArm|1.., "if" End _| otherwise:Block { return arms.concat(otherwise); }
    )
    { return rest; }

// It becomes a closure inside a server, which is two levels.
LoopBody = Deeper body:Block? Shallower &{ return body; } { return body; }

CutBinder = "|" _ name:Name _ ":" _ annotation:Type _ "|" { return here({ name, annotation }); }

IfArm
  = condition:Expression _ ("then" End _)? body:Block _ ("else" End _)?
    { return at(condition, { kind: 'if', condition, body }); }

// Expressions

Expression = Deeper value:Logic? Shallower &{ return value; } { return value; }

Logic = first:Comparison rest:(_ @LogicOperator _ @Comparison)* { return chain(first, rest); }
Comparison = first:Sum rest:(_ @ComparisonOperator _ @Sum)|..1| { return chain(first, rest); }
Sum = first:Product rest:(_ @SumOperator _ @Product)* { return chain(first, rest); }
Product = first:Unary rest:(_ @ProductOperator _ @Unary)* { return chain(first, rest); }

LogicOperator "an operator" = ("and" / "or") End { return here({ text: text() }); }
ComparisonOperator "an operator" = ("==" / "!=" / "<=" / ">=" / "<" / ">") { return here({ text: text() }); }
SumOperator "an operator" = [+-] { return here({ text: text() }); }
ProductOperator "an operator" = [*/%] { return here({ text: text() }); }
UnaryOperator "an expression" = ([!-] / "ord" End &(_ "(")) { return here({ text: text() }); }

Unary
  = operators:(@UnaryOperator _)* operand:Operand
    { return operators.length > 0 ? here({ kind: 'unary', operators, operand }) : operand; }

Operand = Literal / Open _ @Expression _ ")"

Open "an expression" = "("

Literal "an expression"
  = number:Number { return here({ kind: 'int', value: Number(number.text) }); }
  / String
  / name:Name
    { return here(/^(true|false)$/.test(name.text) ? { kind: 'bool', value: name.text === 'true' } : { kind: 'name', name }); }

// Words

Name "a name" = text:Word { return here({ text }); }
Label "a label" = "#" text:$[a-zA-Z0-9_]+ { return here({ text }); }
Number "a number" = text:$[0-9]+ { return here({ text }); }
Word = $([a-zA-Z] [a-zA-Z0-9_]*)
End = ![a-zA-Z0-9_]
Comma = _ "," _

String "a string"
  = '"' body:$([^"\\]+ / "\\" .)* '"' { return here({ kind: 'string', value: unescapeString(body) }); }
  / '"' { throw new SyntaxFault('this string is never closed', range()); }

_ "space"
  = ([ \n\t\f\v\u00a0\u2000-\u200b\u202f\u3000\ufeff]+ / "//" [^\n]* / Comment)*

Comment
  = "/*" ([^*]+ / "*" !"/")* "*/"
  / "/*" { throw new SyntaxFault('this comment is never closed', range(), 'end it with `*/`'); }

Deeper
  = "" {
      if (++depth > SOURCE_LIMITS.nesting) {
        throw new SyntaxFault(`this is nested more than ${SOURCE_LIMITS.nesting} deep`, range(), 'give a part of it a name');
      }
    }

Shallower = "" { depth--; }
