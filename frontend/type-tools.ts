// What an editor needs in order to look into the types that the checker has found.

export { isValueSort } from '../bytecode-spec/codes.ts';
export { BytecodeError } from '../bytecode-spec/errors.ts';
export { formatType } from '../bytecode-spec/format-type.ts';
export { dual, isDual, type Type, type TypeKind } from '../bytecode-spec/types.ts';
export { isValueKind } from '../bytecode-spec/value-types.ts';
