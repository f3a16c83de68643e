// Guides calibration: when to come back, the sighting, the fit, and storing it.

const PIN = "Stand a pin square on the panel, 100 mm or longer. Jog until ";
const GOALS = {
  sun: PIN + "it casts no shadow, then mark at once.",
  line: PIN + "its shadow runs in line with the axis, then mark at once.",
  spot: "Jog until the spot of light is centred on the target, then mark at once.",
  level: "Jog until a spirit level on the panel reads level both ways, then mark. Turn it end for end for the second mark.",
};
const PLANS = {
  usual: "Six are best: two early, two about noon and two late.",
  "tilt-roll": "Six are best: soon after sunrise, two hours later, the same before sunset, and two with a spirit level.",
  heliostat: "Six are best: four by the spot, spread from sunrise to sunset, and two with a pin, one early and one late.",
};

let sighting = null; // the kind of mark that is being taken, and whether the tracker was held before

/** What `calibration export` holds, as the fit and the picture take it. */
function keepStored(data, { axes, target }) {
  const [latitude, longitude, elevation] = data.site ?? [0, 0, 0];
  const every = data.marks.map(([geometry, time, ...angles], i) => ({
    time,
    number: i + 1,
    angles: angles.map((part) => part / 1000),
    kind: data.kinds?.[i] ?? "sun",
    stale: geometry != data.setup,
  }));
  const marks = every.filter((mark) => !mark.stale), newest = data.fits[data.fits.length - 1];
  const bySpot = marks.some((mark) => mark.kind == "spot");
  const setup = new Setup({ mount: data.mount, limits: data.limits, axes, latitude, longitude, elevation, target: bySpot && target });
  const inUse = newest?.setup == data.setup && newest.terms.length ? newest.terms.map((term) => term / 1000) : null;
  board.stored = { setup, every, marks, newest, inUse, mount: new Mount(setup, inUse ?? [0, 0, 0, 0]) };
  drawSky(board.status, board.stored);
  return board.stored;
}

function describe([lean, toward, turn, ...zeros], axes) {
  const parts = [
    lean && `the base leans ${degrees(lean, 2)} toward ${degrees(toward, 0)}`,
    turn && `the base is turned ${degrees(abs(turn), 2)} ${turn < 0 ? "anti" : ""}clockwise`,
    ...zeros.map((zero, i) => zero && `${axes[i]} reads ${degrees(abs(zero), 2)} too ${zero < 0 ? "high" : "low"}`),
  ];
  return parts.filter(Boolean).join(", ") || "nothing is out";
}

function advice({ setup, marks }, fit) {
  const others = otherMarksWanted(setup, marks).map(
    ([kind, count]) => ` It also needs ${count == 1 ? "one more mark" : "two marks"} with a ${kind == "level" ? "spirit level" : "pin"}.`,
  );
  const more = others.join("");
  if (!fit) return "Each mark is one sighting. " + (PLANS[board.status.mode] ?? PLANS[setup.mount.type] ?? PLANS.usual);
  if (fit.objection) return "";
  const now = Date.now() / 1000, next = nextMarkTime(setup, fit, now);
  if (next && !(more && next > now + 86400)) return `Come back ${localTime(next, { weekday: "short" })}, or somewhat later, for the next mark.${more}`;
  if (more) return more;
  if (fit.free.length < setup.terms.length) return "Take more marks, with the sun as far from these as the mount can reach.";
  return fit.scatter ? "Every term is fitted. No more marks are needed." : "Every term is fitted. Take one more mark as a check.";
}

function markRow(mark, { marks }, fit) {
  const index = marks.indexOf(mark), remove = element("button", "✕");
  let note = "made with another geometry";
  if (index >= 0) note = `${degrees(fit.residuals[index], 2)} off` + (fit.good.includes(mark) || fit.blunders.length ? "" : ", bad: left out");
  remove.setAttribute("aria-label", "Remove mark " + mark.number);
  onTap(remove, () => change(`Remove mark ${mark.number}?`, "unmark " + mark.number));
  return element("li", element("span", `${mark.number}. ${localTime(mark.time)}, ${mark.kind}`, element("br"), note), remove);
}

async function showCalibration() {
  const stored = keepStored(await link.askAtRest("calibration export"), await refresh());
  const { setup, marks, every, newest, inUse } = stored;
  const fit = marks.length ? fitMarks(setup, marks) : null;
  const same = (a, b) => !!b && a.every((part, i) => abs(wrapped(part - b[i])) < (i == 1 && a.length > 2 ? 0.2 : 0.002));
  const isNew = fit && !fit.objection && !(same(fit.alignment, inUse) && (!fit.target || same(fit.target, setup.target)));
  const unused = newest?.terms.length ? "No calibration is in use: the config's geometry has changed." : "No calibration is in use.";
  say("in-use", inUse ? `In use (revision ${newest.revision}): ${describe(inUse, setup.axes)}.` : unused);
  say("objection", fit?.objection && `These marks cannot be used, because ${fit.objection}.`);
  const found = isNew ? `The marks show that ${describe(fit.alignment, setup.axes)}. ` : "";
  say("result", fit && !fit.objection && `${found}Expected error over a year: ${degrees(fit.expectedError, 2)}.`);
  say("advice", advice(stored, fit));
  $("marks").replaceChildren(...every.map((mark) => markRow(mark, stored, fit)));
  $("store").hidden = !isNew;
  $("sight").className = isNew ? "" : "main";
  $("level").hidden = setup.mount.type != "tilt-roll";
  $("pin").hidden = board.status.mode != "heliostat";
  $("unmark").hidden = !every.length;
  $("undo").hidden = !newest;
  onTap($("store"), () => store(fit));
}

/** A wrong clock turns the sky just as a crooked post does, so it would be fitted unnoticed. */
async function checkClock() {
  const status = await refresh();
  if (clockProblem()) throw new Refused(clockProblem() + ": set it first");
  return status;
}

async function store({ alignment, target }) {
  const words = (numbers) => numbers.map((part) => part.toFixed(3)).join(" ");
  await checkClock();
  const { revision } = await link.askAtRest("calibration set " + words(alignment));
  if (target) await link.askAtRest("target " + words(target));
  await showCalibration();
  await link.ask("resume");
  toast(`Stored as revision ${revision}.`);
}

async function change(question, line) {
  if (!confirm(question)) return;
  await link.askAtRest(line);
  await showCalibration();
}

async function checkSighting(kind) {
  const { state, site, time } = await checkClock();
  if (!["tracking", "night", "manual"].includes(state)) throw new Refused("the tracker cannot be jogged in this state");
  if (kind != "level" && !(site && sunAt({ latitude: site[0], longitude: site[1], elevation: 0 }, time)[2] > -0.006)) {
    throw new Refused("by its clock and site the sun is down. If it is up, check the signs of latitude and longitude");
  }
}

async function beginSighting(kind) {
  await checkSighting(kind);
  const { state, axes, target } = board.status;
  await link.ask("stop");
  const cover = target && kind == "sun" ? "Cover the mirror with card, or it will shine at you. " : "";
  say("goal", cover + GOALS[axes.length == 1 ? "line" : kind]);
  showSighting({ kind, wasHeld: state == "manual" });
  await refresh();
}

function showSighting(now) {
  sighting = now;
  $("sighting").hidden = !now;
  $("overview").hidden = !!now;
  placePad();
}

function placePad() {
  (sighting && !$("calibrate").hidden ? $("sighting-pad") : $("move")).prepend($("pad"));
  $("calibrate").className = sighting ? "jogging" : "";
  scrollTo(0, 0);
}

onTap($("sight"), () => beginSighting(board.status.mode == "heliostat" ? "spot" : "sun"));
onTap($("pin"), () => beginSighting("sun"));
onTap($("level"), () => beginSighting("level"));
onTap($("mark"), async () => {
  await checkSighting(sighting.kind);
  const { mark } = await link.askAtRest("mark " + sighting.kind);
  showSighting(null);
  await showCalibration();
  toast(`Mark ${mark} is on the board.`);
});
onTap($("give-up"), async () => {
  if (!sighting.wasHeld) await link.ask("resume");
  showSighting(null);
});
onTap($("unmark"), () => change("Remove all marks?", "unmark all"));
onTap($("undo"), () => change("Go back to the calibration before this one?", "calibration undo"));
