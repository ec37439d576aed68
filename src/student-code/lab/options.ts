/** A student's functions take no options. An option is accepted only if the code is seen to behave that way already. */
import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import { type Builtin, isRequired } from '../../language/catalogue/declaration';
import type { Arguments } from '../../runtime/targets/target';
import { formatValue } from '../../runtime/values/format-value';
import type { Value } from '../../runtime/values/value';
import type { Layouts } from '../records/layouts';

/** Refuses any option that is not at its default, unless `facts` gives it the same value. */
export function requireOptions(
  builtin: Builtin,
  args: Arguments,
  facts: Readonly<Record<string, Value | undefined>>,
): void {
  for (const [position, parameter] of builtin.parameters.entries()) {
    const { name } = parameter;
    const [value, fact] = [args[position], facts[name]];
    if (isRequired(parameter) || value === undefined || value === parameter.default || value === fact) continue;
    const asked = `${name}: ${formatValue(value, 'auto')}`;
    throw new InputError(
      fact === undefined
        ? t(
            "{0} cannot be set on a real kernel, because the kernel's code decides it; leave it out of {1}",
            asked,
            builtin.name,
          )
        : t('{0} cannot be set: this kernel has {1}', asked, `${name}: ${formatValue(fact, 'auto')}`),
    );
  }
}

export function partitionFacts({ dPartition }: Layouts) {
  return { fit: dPartition?.fit, align: dPartition?.align, header: dPartition?.header };
}
