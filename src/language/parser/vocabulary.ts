/** The kinds of token, as Chevrotain knows them. */
import { createToken, type TokenType } from 'chevrotain';
import { PRECEDENCE } from '../syntax';
import { ASSIGNMENT_OPERATORS } from './token';

const TYPES = new Map<string, TokenType>();

function define(name: string, kinds: readonly string[] = [name], categories: TokenType[] = []): TokenType {
  const type = createToken({ name, categories });
  for (const kind of kinds) TYPES.set(kind, type);
  return type;
}

const Infix = define('infix', Object.keys(PRECEDENCE));
const Prefix = define('prefix', ['!', '~']);
const Unexpected = define('unexpected');

export const T = {
  Infix,
  Prefix,
  Unexpected,
  Sign: define('sign', ['+', '-'], [Infix, Prefix]),
  Step: define('step', ['++', '--'], [Prefix]),
  Assign: define('assign', ASSIGNMENT_OPERATORS),
  Literal: define('literal', ['number', 'true', 'false']),
  String: define('string'),
  Name: define('name'),
  Label: define('label'),
  LineEnd: define('line-end'),
  Let: define('let'),
  If: define('if'),
  Else: define('else'),
  While: define('while'),
  For: define('for'),
  Of: define('of'),
  Jump: define('jump', ['break', 'continue']),
  Function: define('function'),
  Return: define('return'),
  Expect: define('expect'),
  Error: define('error'),
  Test: define('test'),
  OpenParen: define('('),
  CloseParen: define(')'),
  OpenBracket: define('['),
  CloseBracket: define(']'),
  OpenBrace: define('{'),
  CloseBrace: define('}'),
  Comma: define(','),
  Semicolon: define(';'),
  Colon: define(':'),
  Question: define('?'),
  Dot: define('.'),
};

export function typeIndex(kind: string): number {
  return (TYPES.get(kind) ?? Unexpected).tokenTypeIdx ?? 0;
}
