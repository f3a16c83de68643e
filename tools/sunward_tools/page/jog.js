// The jog buttons. The board moves only while `drive` is repeated, so it stops by itself if this page cannot say so.

const REPEAT_MS = 90;
const LAPSE_MS = 350; // until then the board takes a new press for the old one, which has been stopped
const STEPS = [0, 2, 0.5, 0.1, 0.03]; // degrees. 0 moves while the button is held

const pad = { step: 0, held: null, droveAt: 0 };

function chooseStep(step) {
  pad.step = step;
  choose($("steps").children, $("steps").children[STEPS.indexOf(step)]);
}

function showAngles({ axes, angles }) {
  if ($("axes").dataset.names != axes.join()) {
    $("axes").dataset.names = axes;
    const rows = axes.map((name) => {
      const label = element("span", capital(name), element("output"));
      return element("div", jogButton(name, "-"), label, jogButton(name, "+"));
    });
    $("axes").replaceChildren(...rows);
  }
  all("#axes output").forEach((output, i) => (output.textContent = degrees(angles[i], 2)));
}

function jogButton(axis, sign) {
  const button = element("button", sign == "+" ? "+" : "−");
  button.setAttribute("aria-label", axis + " " + sign);
  const press = () => (pad.step ? link.ask(`jog ${axis} ${sign}${pad.step}`) : hold(`drive ${axis} ${sign}`)).catch(complain);
  button.onpointerdown = (event) => event.button || press();
  button.onkeydown = (event) => !event.repeat && [" ", "Enter"].includes(event.key) && press();
  button.onpointerleave = button.onblur = release;
  button.oncontextmenu = (event) => event.preventDefault();
  return button;
}

async function hold(line) {
  const mine = (pad.held = {});
  await sleep(pad.droveAt + LAPSE_MS - performance.now());
  try {
    while (pad.held == mine) {
      const sent = performance.now();
      try {
        await link.ask(line, { Stamp: link.stamp });
        pad.droveAt = performance.now();
      } catch (error) {
        if (error.message != "late") throw error;
        continue; // with the new stamp
      }
      await sleep(REPEAT_MS - (performance.now() - sent));
    }
  } finally {
    if (pad.held == mine) pad.held = null;
  }
  // The stop that `release` sent may have overtaken the last `drive`.
  if (!pad.held) await link.ask("stop");
}

function release() {
  if (!pad.held) return;
  pad.held = null;
  link.ask("stop").catch(complain);
}

for (const step of STEPS) {
  const button = element("button", step ? step + "°" : "Hold");
  button.onclick = () => chooseStep(step);
  $("steps").append(button);
}
chooseStep(0);
for (const ending of ["pointerup", "pointercancel", "keyup", "blur", "pagehide", "visibilitychange"]) {
  addEventListener(ending, release);
}
