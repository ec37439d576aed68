export interface Scope {
  readonly parent: Scope | undefined;
}
