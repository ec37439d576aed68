import { Command } from 'commander';
import { registerCheck } from './check';
import { registerDap } from './dap';
import { registerLsp } from './lsp';
import { registerReport } from './report';

const program = new Command('memory-lab');
for (const register of [registerReport, registerCheck, registerDap, registerLsp]) register(program);
void program.parseAsync();
