// Reads the page's numbers. data/column.rs describes their coding. Times are seconds since 1970.

const LETTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";
const DIGITS = new Map([...LETTERS].map((letter, digit) => [letter, digit]));
const DAY_S = 86400;

function decodeColumn(text) {
  const values = [], scale = 10 ** Number(text[0]);
  let at = 1, latest = 0;
  const number = () => {
    for (let sum = 0, weight = 1; ; weight *= 32) {
      const digit = DIGITS.get(text[at++]);
      sum += (digit % 32) * weight;
      if (!(digit >= 32)) return sum;
    }
  };
  while (at < text.length) {
    const mark = text[at];
    if (mark === "." || mark === "~") {
      at += 1;
      for (let count = number(); count > 0; count--) values.push(mark === "." ? NaN : latest / scale);
    } else {
      const zigzag = number();
      latest += zigzag % 2 ? -(zigzag + 1) / 2 : zigzag / 2;
      values.push(latest / scale);
    }
  }
  return Float64Array.from(values);
}

function decodeTimes(text) {
  let latest = 0;
  return decodeColumn(text).map(step => (latest += step));
}

// A column is decoded when it is first drawn, so that a large page opens quickly.
function columnOf(table, name) {
  table.decoded ??= {};
  const text = name === "time" ? table.time : table.columns[name] ?? "";
  return (table.decoded[name] ??= name === "time" ? decodeTimes(text) : decodeColumn(text));
}

// The time that one of a line's values stands for.
const stepOf = line => line.rows.period ?? line.step;

// The first index whose value is not below the one wanted.
function lowerBound(sorted, wanted) {
  let low = 0, high = sorted.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle] < wanted) low = middle + 1; else high = middle;
  }
  return low;
}

// The index of the nearest value, or -1 if none is within reach.
function nearest(sorted, wanted, reach) {
  const after = lowerBound(sorted, wanted);
  const index = after === sorted.length || wanted - sorted[after - 1] < sorted[after] - wanted ? after - 1 : after;
  return Math.abs(sorted[index] - wanted) <= reach ? index : -1;
}

// The least and the greatest of some lists' numbers.
function extent(lists) {
  let low = Infinity, high = -Infinity;
  for (const list of lists) {
    for (const value of list) {
      if (value < low) low = value;
      if (value > high) high = value;
    }
  }
  return [low, high];
}

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const isoTime = seconds => new Date(1000 * seconds).toISOString();
const timeText = seconds => `${isoTime(seconds).slice(0, 16).replace("T", " ")} UTC`;

function numberText(value, decimals) {
  if (!Number.isFinite(value)) return "–";
  const text = Math.abs(value).toFixed(decimals);
  return value < 0 && Number(text) > 0 ? `−${text}` : text;
}

function periodText(seconds) {
  const [size, unit] = [[DAY_S, "day"], [3600, "hour"], [60, "minute"]].find(([size]) => seconds % size === 0);
  return `${seconds / size} ${unit}${seconds > size ? "s" : ""}`;
}

function flagNames(line, index) {
  const bits = columnOf(line.rows, "flags")[index];
  return DATA.flags.filter((_, bit) => (bits >> bit) & 1).join(", ");
}
