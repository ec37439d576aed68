import type { DebugProtocol } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import { CALL_GROUPS, stopFilters } from '../../model/stop-filters';

export interface StopBox {
  readonly ticked: boolean;
  readonly condition?: string;
}

type Boxes = Readonly<Record<string, StopBox | undefined>>;

const KEY = 'stopBoxes';

/** The boxes under Stop At. VS Code has no API for its own list of exception filters, so this list takes its place. */
export class StopBoxes {
  private constructor(
    private boxes: Boxes,
    private readonly store?: vscode.Memento,
  ) {}

  static keptIn(store: vscode.Memento): StopBoxes {
    return new StopBoxes(store.get<Boxes>(KEY, {}), store);
  }

  /** A copy with this box ticked. What happens to the copy is not kept. */
  copyWith(id: string): StopBoxes {
    return new StopBoxes({ ...this.boxes, [id]: { ticked: true } });
  }

  /** What the adapter is sent. */
  get filters(): DebugProtocol.ExceptionFilterOptions[] {
    return stopFilters().flatMap(({ id }) => {
      const { ticked, condition } = this.own(id);
      return ticked ? [{ filterId: id, condition }] : [];
    });
  }

  /** What the user sees. */
  box(id: string): StopBox {
    const own = this.own(id);
    const [twin] = twinsOf(id);
    return twin && !own.ticked ? { ticked: true, condition: twin.condition } : own;
  }

  set(id: string, box: StopBox): void {
    vscode.debug.removeBreakpoints(twinsOf(id));
    this.boxes = { ...this.boxes, [id]: box };
    void this.store?.update(KEY, this.boxes);
  }

  private own(id: string): StopBox {
    return this.boxes[id] ?? { ticked: stopFilters().some((filter) => filter.id === id && filter.isOn) };
  }
}

function twinsOf(id: string): vscode.Breakpoint[] {
  if (!CALL_GROUPS.includes(id)) return [];
  return vscode.debug.breakpoints.filter(
    (each) => each instanceof vscode.FunctionBreakpoint && each.enabled && each.functionName === id,
  );
}
