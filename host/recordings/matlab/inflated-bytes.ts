// Reads anywhere in compressed variables with bounded memory, by keeping inflaters where they were last used.
import { InputError } from "../../core/input-error.js";
import type { ByteFile } from "../files/byte-file.js";
import type { ByteSource } from "../files/number-columns.js";
import { Inflater } from "./inflater.js";

/** For a whole file. Each takes at most 128 KB. */
const MOST_PLACES = 128;
/** An inflater is moved on by this much. To go further it is copied, as another column may be using it. */
const NEAR_BYTES = 2 ** 16;

interface Place {
  owner: InflatedBytes;
  inflater: Inflater;
  /** It stays where a column starts, for the next pass over that column. */
  isKept: boolean;
}

/** The most recently used come last. */
export type Places = Set<Place>;

export class InflatedBytes implements ByteSource {
  constructor(
    private readonly file: ByteFile,
    private readonly places: Places,
  ) {}

  bytes(start: number, length: number): Buffer {
    // An empty element may lie at the very end, where there is nothing to inflate.
    if (length === 0) return Buffer.alloc(0);
    const inflater = this.#inflaterAt(start);
    const bytes = Buffer.alloc(length);
    for (let filled = 0; filled < length; ) {
      this.#advancePast(inflater, start + filled);
      const part = inflater.latest.subarray(start + filled - inflater.end).subarray(0, length - filled);
      bytes.set(part, filled);
      filled += part.length;
    }
    return bytes;
  }

  /** Compares the checksum. MATLAB sometimes declares more than it writes, so only `usedSize` bytes must be there. */
  verify(usedSize: number, declaredSize: number): void {
    const inflater = this.#inflaterAt(usedSize - 1);
    while (!inflater.isFinished && inflater.end <= declaredSize) inflater.advance();
    if (!inflater.isFinished)
      throw new InputError(`${this.file.path}: a compressed variable is longer than it declares`);
  }

  #advancePast(inflater: Inflater, position: number): void {
    while (inflater.end <= position) {
      if (inflater.isFinished)
        throw new InputError(`${this.file.path}: a compressed variable is shorter than it declares`);
      inflater.advance();
    }
  }

  #inflaterAt(position: number): Inflater {
    let nearest: Place | undefined;
    for (const place of this.places) {
      const { end, latest } = place.inflater;
      if (place.owner === this && end - latest.length <= position && end >= (nearest?.inflater.end ?? 0))
        nearest = place;
    }
    const isNear = position - (nearest?.inflater.end ?? 0) <= NEAR_BYTES;
    const isMoved = nearest !== undefined && isNear && !nearest.isKept;
    const inflater = (isMoved ? nearest?.inflater : nearest?.inflater.copy()) ?? new Inflater(this.file);
    this.#advancePast(inflater, position);
    if (nearest) this.#use(nearest);
    if (!isNear) this.#use({ owner: this, inflater: inflater.copy(), isKept: true });
    if (!isMoved) this.#use({ owner: this, inflater, isKept: false });
    return inflater;
  }

  #use(place: Place): void {
    this.places.delete(place);
    this.places.add(place);
    const [oldest] = this.places;
    if (this.places.size > MOST_PLACES) this.places.delete(oldest);
  }
}
