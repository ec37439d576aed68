import type { Command } from 'commander';
import { t } from '../base/messages';
import type { ReportFlags } from './report/report-input';
import { addSourceOption } from './running/on-source';
import { addInputOptions } from './support/options';

export function registerReport(program: Command): void {
  const command = program
    .command('report')
    .description(t('write a report of a run, with pictures'))
    .argument('<file>', t('the input; - is standard input'))
    .requiredOption('-o, --output <file>', t('OUT.html, or OUT.md with its pictures as SVG files'))
    .option('--steps <count>', t('how many kernel calls are shown in full (default: 100)'))
    .option('--compare', t('add charts that compare every fit, or every policy'))
    .option('--name <name>', t("the name of the input in the report (default: the file's name)"))
    .option('--json', t('give the result as one JSON object'));
  addInputOptions(addSourceOption(command)).action(async (file: string, flags: ReportFlags) => {
    const { reportInput } = await import('./report/report-input');
    await reportInput(file, flags);
  });
}
