import { checkInteger } from "../input.js";

/** How a series is drawn. The dash and the marker are enough to tell it from the others in grey. */
export interface Look {
  readonly colour: string;
  readonly dash: string;
  readonly marker: string;
}

export interface Styled {
  name: string;
  /** The method whose colour, dash and marker to use, if `name` does not begin with it. */
  method?: string | { readonly definition: { readonly name: string } };
  /** Series with the same number share a colour and a marker, whatever their names. */
  style?: number;
  /** The same look, but dashed and with hollow markers: for a bound, or a published result. */
  dashed?: boolean;
}

/** Okabe and Ito's colours, which stay apart for colour-blind readers. */
export const colours: readonly string[] = "#0072b2 #d55e00 #009e73 #cc79a7 #e69f00 #56b4e9 #000000 #888888".split(" ");
const markers = "circle square diamond triangle-up triangle-down star cross hourglass".split(" ");
const dashes = ["solid", "11px,3px", "2px,3px", "8px,3px,2px,3px"];

/** Other names draw from colours and markers of their own, so that none is ever taken for a built-in method. */
const otherColours = "#332288 #882255 #117733 #999933 #aa4499 #44aa99 #cc3311 #8c510a #7b61d1 #ee3377 #34495e".split(
  " ",
);
const otherMarkers = [
  ..."triangle-left triangle-right pentagon bowtie hexagram diamond-tall diamond-wide star-diamond".split(" "),
  ..."triangle-ne triangle-sw".split(" "),
];

/** A method's place here fixes its look, so add to the end. */
const builtIn = [
  ..."pu he-zhou han-lo han-lo-projected extragradient golden-ratio accelerated-pu projection-contraction".split(" "),
  ..."popov interior-point adaptive-extragradient solodov-tseng tseng active-set auto admm".split(" "),
  ..."forward-reflected-backward anchored-extragradient lvi-lab lemke".split(" "),
];

function numberedLook(index: number): Look {
  const round = Math.floor(index / colours.length);
  return {
    colour: colours[index % colours.length],
    marker: markers[(index + 2 * round) % markers.length],
    dash: dashes[round % dashes.length],
  };
}

function hashedLook(text: string): Look {
  // FNV-1a. Its lowest bits mix poorly.
  const hash = [...text].reduce((sum, letter) => Math.imul(sum ^ letter.charCodeAt(0), 16777619), 2166136261) >>> 8;
  return {
    colour: otherColours[hash % otherColours.length],
    marker: otherMarkers[hash % otherMarkers.length],
    dash: dashes[Math.floor(hash / otherMarkers.length) % dashes.length],
  };
}

/** "pu" from "pu(tau=1.5)", "Pu, published" and "Pu's method"; "han-lo-projected" from its label in Table 1. */
function methodIn(name: string): string {
  const label = name.toLowerCase().replace(/ reconstruction|['’]s method/g, "");
  return label
    .replace(/^han.lo, projected/, "han-lo-projected")
    .replace(/[(,:].*/s, "")
    .trim()
    .replace(/[\s–]+/g, "-");
}

/** A method's look depends on its name alone, so it is the same in every figure, notebook and run. */
function lookOfMethod(name: string): Look {
  const method = methodIn(name);
  const index = builtIn.indexOf(method);
  if (index < 0) return hashedLook(method);
  return { ...numberedLook(index), dash: dashes[(index + Math.floor(index / colours.length)) % dashes.length] };
}

/** `wanted` if no other look has it as its `part`, or else the next choice that none has. */
function firstFree(part: keyof Look, wanted: Look, choices: readonly string[], others: readonly Look[]): string {
  const start = choices.indexOf(wanted[part]) + 1;
  const inTurn = [wanted[part], ...choices.slice(start), ...choices.slice(0, start)];
  return inTurn.find((choice) => others.every((look) => look[part] !== choice)) ?? wanted[part];
}

/** The look of a method that is not yet in the figure. Two of the user's may be alike in grey by chance. */
function ownLook(method: string, dashed: boolean, others: readonly Look[]): Look {
  const look = lookOfMethod(method);
  const alike = others.filter(({ dash }) => dashed || dash === look.dash);
  return builtIn.includes(method) ? look : { ...look, marker: firstFree("marker", look, otherMarkers, alike) };
}

/** A further variant keeps its method's colour while there are dashes to tell them apart. */
function variantLook(name: string, method: string, others: readonly Look[]): Look {
  const [own, { colour }] = [hashedLook(name), lookOfMethod(method)];
  const family = others.filter((look) => look.colour === colour);
  return {
    colour: family.length < dashes.length ? colour : firstFree("colour", own, otherColours, others),
    dash: firstFree("dash", own, dashes, family),
    marker: firstFree("marker", own, otherMarkers, others),
  };
}

/** A label such as "N = 8" names no method, and takes the first look that is free. */
function settingLook(others: readonly Look[]): Look {
  const looks = Array.from({ length: colours.length * dashes.length }, (_, index) => numberedLook(index));
  const isFree = (look: Look): boolean =>
    others.every(
      ({ colour, marker, dash }) => marker !== look.marker || (colour !== look.colour && dash !== look.dash),
    );
  return looks.find(isFree) ?? numberedLook(others.length);
}

/** A look for each series of one figure. */
export function looksOf(series: readonly Styled[]): Look[] {
  const given = new Map<Styled, Look>();
  const rivals = ({ dashed }: Styled): Look[] =>
    [...given].filter(([other]) => !other.dashed === !dashed).map(([, look]) => look);
  const methodOf = ({ name, method }: Styled): string =>
    methodIn(typeof method === "string" ? method : (method?.definition?.name ?? name));
  const open = (): Styled[] => series.filter((one) => !given.has(one));

  for (const one of series) {
    if (one.style !== undefined) given.set(one, numberedLook(checkInteger("style", one.style, 0)));
  }
  // In order of name, so that the order of the series changes nothing, and "pu" comes before "pu(tau=1.5)".
  const named = open()
    .filter((one) => !/[=<>≤≥]|^[\d.e+-]*$/.test(methodOf(one)))
    .sort((a, b) => Number(a.name > b.name) - Number(a.name < b.name));
  const isFirst = (one: Styled): boolean =>
    one === named.find((other) => methodOf(other) === methodOf(one) && !other.dashed === !one.dashed);
  for (const one of named.filter(isFirst)) given.set(one, ownLook(methodOf(one), Boolean(one.dashed), rivals(one)));
  for (const one of named) if (!given.has(one)) given.set(one, variantLook(one.name, methodOf(one), rivals(one)));
  for (const one of open()) given.set(one, settingLook(rivals(one)));
  return series.map((one) => {
    const look = given.get(one) as Look;
    return one.dashed ? { ...look, dash: "dash", marker: `${look.marker}-open` } : look;
  });
}

/** A colour of a look, partly transparent. */
export function tint({ colour }: Look, opacity: number): string {
  return `rgba(${[1, 3, 5].map((at) => Number.parseInt(colour.slice(at, at + 2), 16))},${opacity})`;
}

/** Plotly's attributes for a look. Thin shapes are drawn larger, so that all weigh about the same. */
export function strokeOf({ colour, dash, marker }: Look): { line: object; marker: object } {
  const size = /^(circle|square|diamond|pentagon)(-open)?$/.test(marker) ? 7 : 9.5;
  return { line: { color: colour, width: 2, dash }, marker: { color: colour, size, symbol: marker } };
}
