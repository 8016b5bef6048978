// Numbers and words as the page writes them.

const numberFormats = [0, 1, 2].map(
  (digits) => new Intl.NumberFormat("en-GB", { minimumFractionDigits: digits, maximumFractionDigits: digits }),
);
const shortFormat = new Intl.NumberFormat("en-GB", { maximumSignificantDigits: 3 });
const MISSING = "–";

const fixed = (value, digits = 0) => (value == null ? MISSING : numberFormats[digits].format(value));
const percent = (share, digits = 0) => (share == null ? MISSING : `${fixed(100 * share, digits)}%`);
// A gap as large as the objective, which may be near zero, says nothing as a share of it.
const gapShare = (gap) => percent(gap < 1 ? gap : null, 2);
const short = (value) => shortFormat.format(value);

// One decimal; but none from 100 on, and enough that a small amount does not read as nothing.
function amount(value) {
  if (!(Math.abs(value) > 1e-9)) return value == null ? MISSING : "0";
  const size = Math.abs(value);
  if (size < 0.01) return short(value);
  return fixed(value, size >= 100 ? 0 : size >= 1 ? 1 : 2);
}

const KINDS = { source: "Source", aquifer: "Saline aquifer", hydrocarbon: "Oil or gas field", junction: "Junction" };
const kindName = (kind) => KINDS[kind] ?? kind;
const costBasis = (run) => (run.per_year ? "yearly" : "discounted");
const inchMarked = (inches) => `${short(inches)}″`;
const signedPercent = (share) => `${share < 0 ? "−" : "+"}${percent(Math.abs(share), 1)}`;
const counted = (count, one, many = `${one}s`) => `${fixed(count)} ${count === 1 ? one : many}`;
