// Names what carries the mains but is not measured, so that no fault goes by unseen and unsaid.
import { listed } from "../../text/wording.js";
import type { Notes, Recording } from "../recording.js";
import type { Choice } from "./choose.js";
import type { Inspector } from "./inspector.js";

const MOST_NAMED = 100;

/** `named` are the channels that are measured as the neutral, or were offered as such. */
export function leftOutNotes({ channels }: Recording, choice: Choice, named: number[], inspector: Inspector): Notes {
  const known = new Set([...choice.named, ...named]);
  const mayBeLive = (channel: number): boolean => {
    const { live, isWhole } = inspector.waveforms;
    const isPlain = inspector.labels[channel].quantity !== "other" && !inspector.isSecondary(channel);
    return live.has(channel) || (isPlain && !isWhole);
  };
  const left = [...channels.keys()].filter((at) => !channels[at].isStatus && !known.has(at) && mayBeLive(at));
  if (left.length === 0) return { inferences: [], warnings: [] };
  const names = listed(
    left.map((channel) => channels[channel].name),
    ", ",
    MOST_NAMED,
  );
  const verb = left.every((channel) => inspector.waveforms.live.has(channel)) ? "carrying" : "they may carry";
  const note = `Left out, though ${verb} the mains: ${names}. --voltages and --currents can take any channel.`;
  // Without voltages, one of these may be the supply.
  return choice.voltages.length > 0 ? { inferences: [note], warnings: [] } : { inferences: [], warnings: [note] };
}
