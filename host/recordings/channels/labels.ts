// What a channel's name, unit and phase field say about it.
import type { Channel } from "../recording.js";

export type Quantity = "voltage" | "current" | "unknown" | "other";

export interface Label {
  quantity: Quantity;
  /** What the unit alone says, and what the name alone says. */
  byUnit: Quantity;
  byName: Quantity;
  /** To volts or amperes. */
  factor: number;
  /** One letter or digit for a phase, two for a line voltage. */
  phase: string | undefined;
  /** A DC channel, or one computed from a waveform, such as its magnitude. */
  isComputed: boolean;
  /** Of the neutral, or the sum of the phases. */
  isResidual: boolean;
  /** The name without its phase: what the channels of one set share. */
  stem: string;
}

const PREFIXES: Record<string, number> = {
  "": 1,
  k: 1e3,
  K: 1e3,
  к: 1e3,
  К: 1e3,
  M: 1e6,
  М: 1e6,
  m: 1e-3,
  м: 1e-3,
  u: 1e-6,
  μ: 1e-6,
  kilo: 1e3,
  Kilo: 1e3,
  千: 1e3,
  毫: 1e-3,
};
const UNIT = /^(kilo|[kкmмuμ千毫]?)(?:(v|volts?|в|вольт|伏特?)|(a|amps?|amp[eè]res?|а|ампер|安培?))$/i;
/** What may follow a unit and leave its size alone, as in Vrms, kV(pri) and "A, secondary". */
const QUALIFIERS =
  /(?<=.)(?:[ _,.([-]{0,3}(?:ac|l-?[ln]|rms|eff|pk|peak|pri(?:m|mary)?|sec(?:ondary)?|(?:перв|втор)[а-я]{0,7})[.)\]]{0,2}){1,3}$/i;
const NO_UNIT = /^(|-|none|n\/a|p\.?u\.?|counts?|adc|lsb|raw|value|ampl)$/i;

/** Of power, frequency, angle, time, impedance and the like, or a ratio. Any other text may be a unit misspelt. */
const FOREIGN_UNIT =
  /^(?:[kкmмg]?(?:w|wh|va|varh?|vars|вт|ва|вар|hz|гц|ohms?|ω|ом|pa|wb|n ?m|s|sec|с|m|j)|°.?|deg.*|rad.*|град.*|rpm|bar|db.?|[cfgkt]|.+\/.+)$/i;

const LOOK_ALIKES: Record<string, string> = { а: "a", в: "b", с: "c", о: "o", т: "t", і: "i" };
const ONE = "[abcrstyuvw]|l[123]";
const TWO = "a-?[bc]|b-?[acr]|c-?[ab]|r-?[sty]|s-?[rt]|t-?[rs]|yb|uv|vw|wu|l[123]-?l?[123]";
const END = "(?![a-z])";
/** The U of "Voltage U12" and "Voltage Un" is the symbol, and not the first of the phases U, V and W. */
const VOLTAGE_WORD = "volt(?:age)?(?![ _.:(-]*[uv][nge\\d])";
/** Such as Va, U_L1, IL2, ULA, VAN, U21 and "Current B". Digits may follow a letter, as in Ia2. */
const AFTER_SYMBOL = new RegExp(
  `(?<![a-z])(u|v|i|${VOLTAGE_WORD}|curr(?:ent)?)[ _.:(-]*(?:ph(?:ase)?[ _]?|l(?=[abc]))?(?:(${TWO}|${ONE})(?:-?[nge])?${END}|(12|23|31|21|32|13|[123])(?:-?[nge])?${END}(?!\\d))`,
);
/** Before a symbol, as in "LINE VT UL1", VT is a voltage transformer and not the voltage of phase T. */
const TRANSFORMER_WORD = /(?<![a-z])vt(?![a-z])(?=.*(?<![a-z])[uv][ _]?(?:l?[abc0-3]{1,2}|[neo])(?![a-z]))/;
/** Such as "Phase A voltage", "L1" and "A相". */
const STANDING_ALONE =
  /(?<![a-z\d])(?:ph(?:ase)?[ _]?([abc123])|(l[123](?:-?l[123])?|ab|bc|ca|[abcrst]))(?:-?n)?(?![a-z\d])/;
const PHASE_FIELD = new RegExp(`^(?:phase ?|фаза ?)?(${TWO}|${ONE})(?:-?[nge]|相)?$`);
/** An instrument's input, such as CH1, "Channel A" and ai0, whose letter or number is no phase. */
const GENERIC_NAME =
  /^(?:(?:ch|chan|channel|kanal|canal|канал|通道|input|trace|probe|ai|column|col)[ _.-]?(?:\d+|[a-h])|c?\d+)$/;
/** As SPICE writes them. What follows is a node or a part: I(Va) is the current of a source. */
const SPICE_SYMBOL = /^-?(v|i[a-z]?)\(/;
/** The C of I(C1) is a capacitor, and no phase. I(L1) may as well be a line's. */
const SPICE_PART_CURRENT = /^-?i[a-z]?\((?!l[123]\))[a-z]\d+\)$/;
/** As LTspice names a power: V(a)*I(R1). */
const SPICE_PRODUCT = /\)\*-?[vi][a-z]?\(/;
/** Each pair tells a voltage and a current. The first pair that tells just one of them decides. */
const QUANTITY_MARKS = [
  [
    /volt|spannung|tensi[oó]n|tensão|spanning|napi[eę]|напр|[电電][压壓圧]|전압/,
    /curr|amp[se]|stro+m|courant|corr[ie]|prąd|(?<![а-я])ток|струм|[电電]流|전류/,
  ],
  [/(?<![a-z])[uv]\d*(?![a-z])/, /(?<![a-z])i\d*(?![a-z])/],
];
const QUANTITY_WORDS = new RegExp(`(?:${QUANTITY_MARKS[0].map(({ source }) => source).join("|")})[a-zа-я]*`, "g");
/** Words whose first letter is no symbol, as that of Vgrid and Iload is. */
const ORDINARY_WORD =
  /^(?:in(?:put|d|st|t|v|f|c)|id$|im[ap]|ite|irr|i+v?$|va[lr]|ve[clr]|vi(?:b|ew|i*$)|un[iktn]|us[eb]|up)/;
const PLAINLY_CURRENT = /^i\d?$|current|strom|courant/;
const COMPUTED =
  /(?<![a-z])(mag|magnitude|ang|angle|phasor|diff|bias|thd|freq|frequency|[uvi]?dc|avg|min|max)(?![a-z])|rms/;
const RESIDUAL = /(?<![a-z])(?:([uvi])[ _]?(?:0|o|n|g|e|res|4)(?![a-z\d])|(?:neutral|residual)(?![a-z]))/;

/** Such as vn, 3U0, 3Io, IG, U_NE and I4. */
const NEUTRAL_SYMBOL = /(?<![a-z])3?([uvi])[ _]?(?:n-?(?:pe|[eg])?|[0oge4]|res)(?![a-z\d])/;
/** The A of "LINE CT A IN" names a bay or a core, and no phase. */
const LETTER_THEN_NEUTRAL = new RegExp(`(?<![a-z\\d]|phase |ph )[abcrst](?![a-z\\d]).*${NEUTRAL_SYMBOL.source}$`);
const NEUTRAL_WORD = /(?<![a-z])(?:neutral|residual|n)(?![a-z\d])/;
const NEUTRAL_FIELD = /^(n|g|e|0|ng|res)$/;
/** A relay's restricted earth-fault quantities and its spare voltage input carry the neutral's letter too. */
const NOT_NEUTRAL = /(?<![a-z])(?:ref|[uv]x)(?![a-z])/;

export interface Unit {
  quantity: Quantity;
  factor: number;
  /** The unit that was taken, where the text offers two. */
  assumed?: string;
}

function parseOneUnit(text: string): Unit {
  const [, prefix, volts] = UNIT.exec(text.replace(QUALIFIERS, "")) ?? [];
  if (prefix === undefined) return { quantity: NO_UNIT.test(text) ? "unknown" : "other", factor: 1 };
  return { quantity: volts ? "voltage" : "current", factor: PREFIXES[prefix] ?? 1e-6 };
}

/** Some recorders name a unit for each side of the instrument transformer, as in V/kV. The first is taken. */
export function parseUnit(unit: string): Unit {
  const text = unit
    .normalize("NFKC")
    .trim()
    .replace(/^[([](.*)[)\]]$/, "$1");
  const halves = text.split("/").map((half) => half.trim());
  if (halves.length !== 2) return parseOneUnit(text);
  const [first, second] = halves.map(parseOneUnit);
  const areAlike = first.quantity === second.quantity && ["voltage", "current"].includes(first.quantity);
  if (!areAlike) return parseOneUnit(text);
  return first.factor === second.factor ? first : { ...first, assumed: halves[0] };
}

/** In lower case and single-spaced, with Cyrillic letters that stand for Latin ones replaced, and v1#branch as i(v1). */
export function normalName(name: string): string {
  return name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/(?<![а-яё])[авсоті]{1,2}(?![а-яё])/g, (letters) =>
      [...letters].map((letter) => LOOK_ALIKES[letter]).join(""),
    )
    .replace(/\s+/g, " ")
    .trim()
    .replace(/^(.+)#branch$/, "i($1)");
}

export const isGenericName = (normal: string): boolean => GENERIC_NAME.test(normal);
export const isSecondary = ({ isComputed, isResidual }: Label): boolean => isComputed || isResidual;

/** From words and symbols; failing those, from the first letter of the name or of its last word. */
function quantityOfName(name: string): Quantity {
  for (const marks of QUANTITY_MARKS) {
    const [isVoltage, isCurrent] = marks.map((mark) => mark.test(name));
    if (isVoltage !== isCurrent) return isVoltage ? "voltage" : "current";
  }
  const words = name.match(/[a-z]+/g) ?? [];
  const symbol = [words[0], words.at(-1)].find((word = "") => /^[uvi]/.test(word) && !ORDINARY_WORD.test(word));
  return symbol === undefined ? "unknown" : symbol[0] === "i" ? "current" : "voltage";
}

/** A unit that is neither volts, amperes nor any other that is known: misspelt, or in the wrong encoding. */
export function isStrangeUnit(unit: string): boolean {
  return parseUnit(unit).quantity === "other" && !FOREIGN_UNIT.test(unit.normalize("NFKC").trim());
}

export function describeChannel(channel: Channel): Label {
  const name = normalName(channel.label ?? channel.name).slice(0, 200);
  const field = normalName(channel.phase ?? "");
  const isPart = SPICE_PART_CURRENT.test(name);
  const symbolic = isPart ? null : AFTER_SYMBOL.exec(name.replace(TRANSFORMER_WORD, " "));
  const mayStandAlone = !isPart && !LETTER_THEN_NEUTRAL.test(name);
  const match = isGenericName(name) ? null : (symbolic ?? (mayStandAlone ? STANDING_ALONE.exec(name) : null));
  const inName = symbolic ? (symbolic[2] ?? symbolic[3]) : (match?.[1] ?? match?.[2]);
  // A digit in the phase field may be anything, so the name goes before it.
  const phase = (PHASE_FIELD.exec(field)?.[1] ?? inName ?? /^[123]$/.exec(field)?.[0])?.replace(/[l-]/g, "");
  const symbol = (SPICE_SYMBOL.exec(name) ?? symbolic)?.[1];
  const byName = symbol === undefined ? quantityOfName(name) : /^[ic]/.test(symbol) ? "current" : "voltage";
  const unit = parseUnit(channel.unit);
  const byUnit = byName !== "unknown" && isStrangeUnit(channel.unit) ? "unknown" : unit.quantity;
  // An oscilloscope gives a current probe's signal in volts.
  const isProbe = byUnit === "voltage" && byName === "current" && (match?.[0] === name || PLAINLY_CURRENT.test(name));
  const quantity = channel.isStatus ? "other" : byUnit === "unknown" || isProbe ? byName : byUnit;
  const [residual, letter] = (!symbolic && RESIDUAL.exec(name)) || [];
  return {
    quantity,
    byUnit,
    byName,
    factor: unit.factor,
    phase,
    isComputed: COMPUTED.test(name) || SPICE_PRODUCT.test(name),
    // The "in" of V(in) is no neutral current.
    isResidual: NEUTRAL_FIELD.test(field) || (residual !== undefined && !(letter === "i" && byName === "voltage")),
    stem: `${channel.circuit ?? ""} ${match ? name.replace(match[0], " ") : name}`.replace(QUANTITY_WORDS, " ").trim(),
  };
}

/** What a channel is if it holds the waveform of the neutral, or of the sum of the phases. */
export function neutralQuantity(channel: Channel): "voltage" | "current" | undefined {
  const name = normalName(channel.label ?? channel.name).slice(0, 200);
  const { quantity, phase } = describeChannel({
    ...channel,
    phase: /^\d$/.test(channel.phase ?? "") ? "" : channel.phase,
  });
  const isComputed = COMPUTED.test(name);
  if (quantity === "other" || phase !== undefined || isComputed || NOT_NEUTRAL.test(name)) return undefined;
  const symbol = NEUTRAL_SYMBOL.exec(name);
  const bySymbol = symbol?.[1] === "i" ? "current" : "voltage";
  // The symbol alone needs no unit, and may be a probe's. Among other words, as in "Speed in rpm", it must fit the unit.
  if (symbol && (symbol[0] === name || quantity === bySymbol)) return bySymbol;
  const isNamed = NEUTRAL_WORD.test(name) || NEUTRAL_FIELD.test(normalName(channel.phase ?? ""));
  return isNamed && quantity !== "unknown" ? quantity : undefined;
}
