import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { t } from '../../base/messages';

export function exceptionFilters(): Dap.ExceptionBreakpointsFilter[] {
  const filter = (name: string, label: string, description: string, example: string, on = false) => ({
    filter: name,
    label,
    description,
    default: on,
    supportsCondition: true,
    conditionDescription: t('A condition, such as {0}', example),
  });
  return [
    filter('alloc', t('On alloc'), t('Stop before any allocator hands out memory.'), 'size > 0x40'),
    filter('free', t('On free'), t('Stop before any allocator takes memory back.'), 'address == a'),
    filter('out-of-memory', t('Out of memory'), t('Stop after a request that did not fit.'), 'size < 0x100'),
    filter(
      'memory-error',
      t('Memory errors'),
      t('Stop after a double free, an overflow and their kin.'),
      'kind == "overflow"',
      true,
    ),
    filter('expect', t('Failed expectations'), t('Stop after an expect that does not hold.'), 'i > 3', true),
    filter('page-fault', t('Page faults'), t('Stop after a page has been brought in.'), 'pagingStats().faults > 3'),
    filter(
      'evict',
      t('Evictions'),
      t('Stop after a page or an allocation has been evicted.'),
      'pagingStats().writes > 0',
    ),
  ];
}

export function capabilities(): Dap.Capabilities {
  return {
    supportsConfigurationDoneRequest: true,
    supportsRestartRequest: true,
    supportsTerminateRequest: true,
    supportsConditionalBreakpoints: true,
    supportsHitConditionalBreakpoints: true,
    supportsLogPoints: true,
    supportsBreakpointLocationsRequest: true,
    supportsFunctionBreakpoints: true,
    supportsDataBreakpoints: true,
    supportsDataBreakpointBytes: true,
    exceptionBreakpointFilters: exceptionFilters(),
    supportsExceptionFilterOptions: true,
    supportsExceptionInfoRequest: true,
    supportsStepBack: true,
    supportsDelayedStackTraceLoading: true,
    supportsEvaluateForHovers: true,
    supportsClipboardContext: true,
    supportsValueFormattingOptions: true,
    supportsSetVariable: true,
    supportsSetExpression: true,
    supportsCompletionsRequest: true,
    completionTriggerCharacters: ['.', '"'],
    supportsReadMemoryRequest: true,
    supportsWriteMemoryRequest: true,
  };
}
