/** An RMS phasor. */
export interface Phasor {
  real: number;
  imaginary: number;
}

/** Fundamentals of the phases that have both a voltage (to neutral) and a current. */
export interface PhasePhasors {
  volts: Phasor[];
  amps: Phasor[];
}

export interface Sequences {
  positive: Phasor;
  negative: Phasor;
  zero: Phasor;
}

export function polar(size: number, degrees: number): Phasor {
  const radians = (degrees * Math.PI) / 180;
  return { real: size * Math.cos(radians), imaginary: size * Math.sin(radians) };
}

export function sizeOf({ real, imaginary }: Phasor): number {
  return Math.hypot(real, imaginary);
}

export function degreesOf({ real, imaginary }: Phasor): number {
  return (Math.atan2(imaginary, real) * 180) / Math.PI;
}

/** Whether the second angle lags the first by `lag`, give or take the tolerance. All are in degrees. */
export function lagsBy(first: number, second: number, lag: number, tolerance: number): boolean {
  return Math.abs(degreesOf(polar(1, first - second - lag))) <= tolerance;
}

/**
 * Of the phases' angles in degrees: 1 if each lags the one before by 120°, -1 if each leads so, and otherwise 0.
 * A dead phase has no angle, and two must be live.
 */
export function rotationOf(angles: (number | undefined)[], tolerance: number): number {
  const live = angles.flatMap((angle, phase) => (angle === undefined ? [] : { angle, phase }));
  const turns = (way: number): boolean =>
    live.every(({ angle, phase }) => lagsBy(live[0].angle, angle, 120 * way * (phase - live[0].phase), tolerance));
  return live.length < 2 ? 0 : ([1, -1].find(turns) ?? 0);
}

export function sum(phasors: Phasor[]): Phasor {
  return phasors.reduce((a, b) => ({ real: a.real + b.real, imaginary: a.imaginary + b.imaginary }), polar(0, 0));
}

export function minus(a: Phasor, b: Phasor): Phasor {
  return { real: a.real - b.real, imaginary: a.imaginary - b.imaginary };
}

export function times(a: Phasor, b: Phasor): Phasor {
  return { real: a.real * b.real - a.imaginary * b.imaginary, imaginary: a.real * b.imaginary + a.imaginary * b.real };
}

/** V·I*: its angle is that by which the current lags. */
export function complexPower(volts: Phasor, amps: Phasor): Phasor {
  return times(volts, { real: amps.real, imaginary: -amps.imaginary });
}

export function totalPower({ volts, amps }: PhasePhasors): Phasor {
  return sum(amps.map((current, phase) => complexPower(volts[phase], current)));
}

/** The root of the sum of the squares. */
export function collectiveSize(phasors: Phasor[]): number {
  return Math.hypot(...phasors.map(sizeOf));
}

/** Line voltages AB, BC and CA as voltages to their virtual neutral. */
export function toNeutral(lines: Phasor[]): Phasor[] {
  return lines.map((line, phase) => times(minus(line, lines[(phase + 2) % 3]), polar(1 / 3, 0)));
}

/** Of three phases. The way in which `reference` turns counts as positive. */
export function sequencesOf(phases: Phasor[], reference: Phasor[] = phases): Sequences {
  const turned = (set: Phasor[], degrees: number): Phasor =>
    sum(set.map((phasor, phase) => times(phasor, polar(1 / 3, degrees * phase))));
  const step = sizeOf(turned(reference, 120)) >= sizeOf(turned(reference, -120)) ? 120 : -120;
  return { positive: turned(phases, step), negative: turned(phases, -step), zero: turned(phases, 0) };
}

export function scaled({ real, imaginary }: Phasor, factor: number): Phasor {
  return { real: factor * real, imaginary: factor * imaginary };
}

export function quotient(dividend: Phasor, divisor: Phasor): Phasor {
  return scaled(complexPower(dividend, divisor), 1 / sizeOf(divisor) ** 2);
}

/** Phase by phase. */
export function changesOf(after: Phasor[], before: Phasor[]): Phasor[] {
  return after.map((phasor, phase) => minus(phasor, before[phase]));
}

/** AB, BC and CA, divided by √3 so that a balanced set keeps its size. */
export function lineToLine(phases: Phasor[]): Phasor[] {
  return phases.map((phasor, phase) => scaled(minus(phasor, phases[(phase + 1) % 3]), 1 / Math.sqrt(3)));
}
