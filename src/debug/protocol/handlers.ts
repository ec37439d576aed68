import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import type { CustomRequests } from './requests';

interface Exchange<Request extends Dap.Request, Response extends Dap.Response> {
  args: NonNullable<Request['arguments']>;
  body: Response['body'];
}

interface Command<Args> {
  args: Args;
  body: unknown;
}

/** The requests that a running program may answer. The adapter itself answers those that start and end it. */
export interface Requests extends CustomRequests {
  continue: Exchange<Dap.ContinueRequest, Dap.ContinueResponse>;
  next: Command<Dap.NextArguments>;
  stepIn: Command<Dap.StepInArguments>;
  stepOut: Command<Dap.StepOutArguments>;
  stepBack: Command<Dap.StepBackArguments>;
  reverseContinue: Command<Dap.ReverseContinueArguments>;
  pause: Command<Dap.PauseArguments>;
  stackTrace: Exchange<Dap.StackTraceRequest, Dap.StackTraceResponse>;
  scopes: Exchange<Dap.ScopesRequest, Dap.ScopesResponse>;
  variables: Exchange<Dap.VariablesRequest, Dap.VariablesResponse>;
  setVariable: Exchange<Dap.SetVariableRequest, Dap.SetVariableResponse>;
  setExpression: Exchange<Dap.SetExpressionRequest, Dap.SetExpressionResponse>;
  evaluate: Exchange<Dap.EvaluateRequest, Dap.EvaluateResponse>;
  completions: Exchange<Dap.CompletionsRequest, Dap.CompletionsResponse>;
  exceptionInfo: Exchange<Dap.ExceptionInfoRequest, Dap.ExceptionInfoResponse>;
  source: Exchange<Dap.SourceRequest, Dap.SourceResponse>;
  breakpointLocations: Exchange<Dap.BreakpointLocationsRequest, Dap.BreakpointLocationsResponse>;
  dataBreakpointInfo: Exchange<Dap.DataBreakpointInfoRequest, Dap.DataBreakpointInfoResponse>;
  readMemory: Exchange<Dap.ReadMemoryRequest, Dap.ReadMemoryResponse>;
  writeMemory: Exchange<Dap.WriteMemoryRequest, Dap.WriteMemoryResponse>;
}

/**
 * A handler returns the response's body, or throws an InputError that the user reads.
 * What must follow the response, such as `stopped`, goes in a `setImmediate`.
 */
export type Handlers = {
  readonly [Name in keyof Requests]?: (
    args: Requests[Name]['args'],
  ) => Requests[Name]['body'] | Promise<Requests[Name]['body']>;
};
