/** What Step Into and --explain tell of the shell's list of commands. */
import { hex } from '../../base/format';
import { t } from '../../base/messages';
import type { CommandState } from '../../model/snapshot';
import type { Address } from '../../machine/memory';
import type { Allocator } from '../core/allocator';
import { decision, listing, type Decision } from '../core/decision';
import { node } from '../core/node-focus';

const ADD = listing('addNewCmd', [
  'addNewCmd(name, function, description) {',
  '  record = malloc(140);  if (!record) return NULL;',
  '  copy name, function and description into it;',
  ['link', '  record->nextCmd = head;  head = record;'],
  '}',
]);

const FIND = listing('shell', [
  'shell(line) {',
  '  split line into argc and argv;',
  '  for (record = head; record; record = record->nextCmd) {',
  ['other', '    if (strcmp(record->cmd, argv[0]) != 0) continue;'],
  ['found', '    return record->func(argc, argv);'],
  '  }',
  '}',
]);

export function added(heap: Allocator, name: string, record: Address, nextCmd: Address): Decision {
  const say = () => t('the record of {0} at {1} becomes the head of the list', name, hex(record));
  return decision(ADD, 'link', say, { name, record, nextCmd }, node(heap, record));
}

export function compared(heap: Allocator, { address, name }: CommandState, wanted: string): Decision {
  const found = name === wanted;
  const say = () =>
    found
      ? t('the record at {0} is {1}: call its function', hex(address), name)
      : t('the record at {0} is {1}: next', hex(address), name);
  return decision(FIND, found ? 'found' : 'other', say, { wanted, record: address, cmd: name }, node(heap, address));
}
