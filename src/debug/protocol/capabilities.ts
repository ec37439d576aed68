import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { t } from '../../base/messages';
import { stopFilters } from '../../model/stop-filters';

export function exceptionFilters(): Dap.ExceptionBreakpointsFilter[] {
  return stopFilters().map(({ id, label, description, example, isOn }) => ({
    filter: id,
    label,
    description,
    default: isOn,
    supportsCondition: true,
    conditionDescription: t('A condition, such as {0}', example),
  }));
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
