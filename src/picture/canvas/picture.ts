import type { Site } from '../../model/allocator-state';
import type { Focus } from '../../model/snapshot';

export interface Box {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

/** Addresses from `start` up to, but not including, `end`. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** An SVG element. Its text is never parsed, so a lab's strings cannot become markup. */
export interface Shape {
  readonly tag: string;
  readonly attributes: Readonly<Record<string, string | number>>;
  readonly text?: string;
  readonly children?: readonly Shape[];
}

/** A part of a picture that can be pointed at, or reached by keyboard. */
export interface Spot {
  readonly box: Box;
  readonly kind: string;
  /** What it is, and then a line for each detail. */
  readonly details: () => string[];
  readonly span?: Span;
  readonly node?: Focus;
  readonly site?: Site;
}

/** A band whose x position stands for a value: an address on a bar, or a call on the timeline. */
export interface Track {
  readonly box: Box;
  readonly valueAt: (x: number) => number;
}

export interface Picture {
  /** Stable from one moment to the next. */
  readonly id: string;
  readonly title: string;
  readonly width: number;
  readonly height: number;
  readonly shapes: readonly Shape[];
  readonly spots: readonly Spot[];
  readonly tracks: readonly Track[];
  /** Set where the picture can be drawn again for a part of its addresses. */
  readonly zoom?: Zoom;
  /** The part that the current step explains. A pane scrolls it into sight. */
  readonly attention?: Box;
}

export interface Zoom {
  readonly whole: Span;
  readonly used: Span;
  /** What is shown, leaving out a hole that is drawn short. */
  readonly shown: Span;
  /** The fewest bytes worth showing. */
  readonly least: number;
}

export function contains(span: Span, address: number): boolean {
  return span.start <= address && address < span.end;
}

export function clamp(value: number, low: number, high: number): number {
  return Math.max(low, Math.min(high, value));
}

/** A coordinate as it is written in SVG. */
export function round(value: number): number {
  return Math.round(value * 10) / 10;
}
