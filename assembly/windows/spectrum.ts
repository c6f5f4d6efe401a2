// IEC 61000-4-7: the DFT of a rectangular window of N cycles, gathered into subgroups.
//
// Bins N·h + r and N·h - r, for every order h, come from one 256-point FFT: that of the window's cycles laid on top
// of one another, each turned by r/N more than the last. The offsets r = 0 and N/2 together are the DFT of 512 real
// points, the window's pairs of cycles laid on top of one another, and share one FFT. So a window takes N/2 small FFTs
// and 2 KB of working space. Each overlay and each FFT is one step, so that the work can be spread out.
import { Lane, minus, plus, splat, times } from "intrinsics/lanes";
import { Grid } from "../grid/grid";
import { Circle } from "../math/circle";
import { Objects, Trace } from "../memory/arrays";
import { HIGHEST_ORDER } from "../records/readings";
import { POINTS_PER_CYCLE } from "../records/record";
import { binIndex, fft256, storeComplex, storeTurned } from "./fft";
import { Overlay } from "./overlay";
import { SignallingBins } from "./signalling";

/**
 * Where a channel's results lie in its trace. Powers are squared sums, which `scale` turns into pu². Each list of
 * subgroups ends with a spare entry, for the bins just above the highest order.
 */
const HARMONICS: i32 = 0;
const INTERHARMONICS: i32 = HARMONICS + HIGHEST_ORDER + 2;
const SIGNALLING: i32 = INTERHARMONICS + HIGHEST_ORDER + 1;
const LINES: i32 = SIGNALLING + 1;
const RESULT_LENGTH: i32 = LINES + 2 * (HIGHEST_ORDER + 1);
/** Bins h and -(h + 1) lie equally far from the two ends of the FFT's result. */
const LAST_BIN_INDEX: i32 = 2 * (POINTS_PER_CYCLE - 1);

function powerOf(bin: Trace): Lane {
  return plus(times(bin.lane(0), bin.lane(0)), times(bin.lane(1), bin.lane(1)));
}

function addPower(sum: Trace, bin: Trace): void {
  sum.setLane(0, plus(sum.lane(0), powerOf(bin)));
}

export class Spectrum {
  readonly signalling: SignallingBins = new SignallingBins();

  private readonly grid: Grid;
  private readonly circle: Circle;
  private readonly overlay: Overlay;
  private readonly results: Objects<Trace>;
  private readonly scratchBin: Trace = Trace.allocate(2);
  private cycles: i32 = 0;
  /** From a bin's sum to RMS. */
  private scale: f32 = 0;
  /** What the next step works on. */
  private offset: i32 = 0;
  private channel: i32 = 0;
  private overlaid: i32 = 0;

  constructor(grid: Grid, circle: Circle) {
    this.grid = grid;
    this.circle = circle;
    this.overlay = new Overlay(grid);
    this.results = grid.channels.allocateTraces(RESULT_LENGTH);
  }

  /**
   * Starts on the `cycles` cycles that end `cyclesBack` cycles ago; without `subgroups`, on the harmonic lines alone.
   * Returns the number of steps to take, all before the grid completes another cycle.
   */
  begin(cycles: i32, cyclesBack: i32, subgroups: bool): i32 {
    const channels = this.grid.channels;
    this.cycles = cycles;
    this.scale = sqrt<f32>(2) / <f32>(cycles * POINTS_PER_CYCLE);
    this.offset = 0;
    this.channel = channels.firstLeading;
    this.overlay.begin(cycles, cyclesBack);
    channels.clearTraces(this.results, SIGNALLING + 1);
    return 2 * channels.groups * (subgroups ? cycles / 2 : 1);
  }

  step(): void {
    if (this.overlaid) this.transform();
    else this.lay();
    this.overlaid ^= 1;
  }

  /** RMS in pu, from order 1. */
  harmonic(channel: i32, order: i32): f32 {
    return sqrt<f32>(this.results[channel][HARMONICS + order]) * this.scale;
  }

  /** Between `order` and the next. */
  interharmonic(channel: i32, order: i32): f32 {
    return sqrt<f32>(this.results[channel][INTERHARMONICS + order]) * this.scale;
  }

  signallingLevel(channel: i32): f32 {
    return sqrt<f32>(this.results[channel][SIGNALLING] / this.signalling.capturedShare) * this.scale;
  }

  /** The RMS phasor of a harmonic's own line, as a cosine from the window's start. Order 0 is √2 times the DC. */
  real(channel: i32, order: i32): f32 {
    return this.results[channel][LINES + 2 * order] * this.scale;
  }

  imaginary(channel: i32, order: i32): f32 {
    return this.results[channel][LINES + 2 * order + 1] * this.scale;
  }

  private lay(): void {
    const overlay = this.overlay;
    const offset = this.offset;
    if (this.channel === this.grid.channels.firstLeading)
      overlay.setTurns(max(offset, 1), offset === 0 ? 2 : this.cycles);
    if (offset === 0) overlay.layInPairs(this.channel);
    else overlay.layTurned(this.channel, offset);
  }

  private transform(): void {
    const channels = this.grid.channels;
    const result = this.results[this.channel];
    fft256(this.overlay.points, this.circle);
    if (this.offset === 0) this.gatherHalfOrders(result);
    else this.gather(this.offset, result);

    do this.channel++;
    while (this.channel < channels.end && !channels.startsGroup(this.channel));
    if (this.channel < channels.end) return;
    this.channel = channels.firstLeading;
    this.offset++;
  }

  /** A bin of the DFT of 512 real points, from the FFT that took them as 256 complex ones. */
  @inline
  private findHalfOrder(halfOrder: i32, out: Trace): void {
    const own = this.overlay.points.from(binIndex(halfOrder));
    const mirror = this.overlay.points.from(binIndex(-halfOrder));
    const turn = this.overlay.pointTurns.from(2 * halfOrder);
    const half = splat(0.5);
    // The DFTs of the even points and of the odd ones, both doubled.
    const evenRe = plus(own.lane(0), mirror.lane(0));
    const evenIm = minus(own.lane(1), mirror.lane(1));
    const oddRe = plus(own.lane(1), mirror.lane(1));
    const oddIm = minus(mirror.lane(0), own.lane(0));
    storeTurned(out, oddRe, oddIm, splat(turn[0]), splat(turn[1]));
    storeComplex(out, times(plus(evenRe, out.lane(0)), half), times(plus(evenIm, out.lane(1)), half));
  }

  /** The harmonic lines, and the bins half way between them. */
  private gatherHalfOrders(result: Trace): void {
    const scratch = this.scratchBin;
    for (let order = 0; order <= HIGHEST_ORDER; order++) {
      const line = result.from(LINES + 2 * order);
      this.findHalfOrder(2 * order, line);
      addPower(result.from(HARMONICS + order), line);
      this.findHalfOrder(2 * order + 1, scratch);
      addPower(result.from(INTERHARMONICS + order), scratch);
    }
    for (let i = 0; i < this.signalling.count; i++) {
      if ((2 * this.signalling.bins[i]) % this.cycles !== 0) continue;
      this.findHalfOrder((2 * this.signalling.bins[i]) / this.cycles, scratch);
      addPower(result.from(SIGNALLING), scratch);
    }
  }

  /** A harmonic subgroup is the line and its two neighbours; a centred interharmonic subgroup is all the rest. */
  private gather(offset: i32, result: Trace): void {
    const bins = this.overlay.points;
    // The subgroups of the bin `offset` above each order, and of the one as far below the next.
    const aboveOrder = result.from(offset === 1 ? HARMONICS : INTERHARMONICS);
    const belowNext = result.from(offset === 1 ? HARMONICS + 1 : INTERHARMONICS);
    for (let order = 0; order <= HIGHEST_ORDER; order++) {
      const index = binIndex(order);
      addPower(aboveOrder.from(order), bins.from(index));
      addPower(belowNext.from(order), bins.from(LAST_BIN_INDEX - index));
    }
    for (let i = 0; i < this.signalling.count; i++) {
      const index = binIndex(this.signalling.bins[i] / this.cycles);
      const above = this.signalling.bins[i] % this.cycles;
      if (above === offset) addPower(result.from(SIGNALLING), bins.from(index));
      else if (this.cycles - above === offset) addPower(result.from(SIGNALLING), bins.from(LAST_BIN_INDEX - index));
    }
  }
}
