export interface FunctionCode {
  readonly name: string;
}
