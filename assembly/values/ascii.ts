export const TAB: u32 = 0x09;
export const NEWLINE: u32 = 0x0a;
export const RETURN: u32 = 0x0d;
export const SPACE: u32 = 0x20;
export const QUOTE: u32 = 0x22;
export const LEFT_PARENTHESIS: u32 = 0x28;
export const RIGHT_PARENTHESIS: u32 = 0x29;
export const PLUS: u32 = 0x2b;
export const COMMA: u32 = 0x2c;
export const MINUS: u32 = 0x2d;
export const POINT: u32 = 0x2e;
export const DIGIT_0: u32 = 0x30;
export const COLON: u32 = 0x3a;
export const CAPITAL_E: u32 = 0x45;
export const LEFT_BRACKET: u32 = 0x5b;
export const BACKSLASH: u32 = 0x5c;
export const RIGHT_BRACKET: u32 = 0x5d;
export const LETTER_E: u32 = 0x65;
export const LETTER_N: u32 = 0x6e;
export const LETTER_R: u32 = 0x72;
export const LETTER_T: u32 = 0x74;

/** The first code point that is not ASCII. */
export const ASCII_END: u32 = 0x80;

// A WORD is up to eight characters in a number, the first in its lowest byte.

export const WORD_TRUE: u64 = 0x65757274;
export const WORD_FALSE: u64 = 0x65736c6166;
export const WORD_NAN: u64 = 0x4e614e;
export const WORD_INFINITY: u64 = 0x7974696e69666e49;
export const WORD_ELLIPSIS: u64 = 0x2e2e2e;
