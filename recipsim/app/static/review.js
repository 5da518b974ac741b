// The design review. It stands at the top, so only what does not pass is spelled out, and the rest is folded away.

import { byId, html, on, TONES } from "./dom.js";
import { known, replace } from "./flow.js";
import { remember } from "./store.js";
import { follow } from "./studies.js";
import { Study } from "./study.js";

const KEYS = { speeds: ["Speeds", "20 rpm:60 rpm:5"], pulsation: ["Pulsation limit", "±5 % or 2 psi"] };
const list = (items) => html("ol", {}, ...items.map((words) => html("li", {}, words)));

/** The checks of one verdict, with their values where they fail. */
function group(checks, verdict, heading) {
  const own = checks.filter((check) => check.verdict === verdict);
  const words = ({ label, value, limit }) =>
    verdict === "fail" && value !== "–" ? `${label}: ${value}${limit === "–" ? "" : `, needs ${limit}`}` : label;
  const items = own.map((check) => html("span", { class: "check", title: check.note }, words(check)));
  return own.length
    ? html("p", { class: "checks" }, html("span", { class: TONES.get(verdict) }, heading), ...items)
    : "";
}

class Review extends Study {
  constructor() {
    super("review", byId("review"), KEYS);
    byId("review-keys").append(...this.fields);
    byId("start-review").after(this.absent = html("span", { class: "quiet" }, "This case has not been reviewed."));
    this.working.before(this.applied = html("div"));
    this.summary = html("summary");
    this.body.append(this.folded = html("details", {}, this.summary, this.rest));
    this.clear();
  }

  run() {
    this.absent.hidden = true;
    return super.run(known.about?.pistons.length ? this.options : {});
  }

  /** An old review keeps its table, folded and grey. Its verdict and its remedies are taken away. */
  mark(isStale) {
    super.mark(isStale);
    const checks = this.answer?.checks ?? [];
    const passed = checks.filter(({ verdict }) => verdict === "pass").length;
    this.words.hidden = isStale;
    this.folded.hidden = !this.answer;
    if (isStale) this.folded.open = false;
    this.summary.textContent = isStale
      ? "The earlier review, which is out of date"
      : `All ${checks.length} checks, of which ${passed} ${passed === 1 ? "passes" : "pass"}`;
  }

  show(answer) {
    super.show(answer);
    this.absent.hidden = Boolean(answer);
    if (!answer) return;
    const { checks, mended, remedies, outcome } = answer;
    if (checks.some(({ verdict }) => verdict === "not checked")) {
      this.words.firstChild.classList.replace("good", "unsure");
    }
    this.words.append(
      group(checks, "fail", "Fails"),
      group(checks, "not checked: BLOCKS", "Not checked, and needed"),
      group(checks, "not checked", "Not checked"),
    );
    if (!mended) return;
    const apply = html("button", { class: "is-main", click: () => this.apply() }, "Apply the remedies");
    this.words.append(
      html("strong", {}, "Remedies"),
      list(remedies),
      html("p", { class: "row" }, apply, `With them, ${outcome}`),
    );
  }

  apply() {
    const { mended, remedies } = this.answer;
    remember();
    replace({ document: mended });
    this.applied.append(html("details", {}, html("summary", {}, "The remedies that were applied"), list(remedies)));
    this.run();
    byId("start-review").focus();
  }

  outdate(cause) {
    super.outdate(cause);
    this.applied.replaceChildren();
    this.absent.hidden = Boolean(this.answer);
  }

  /** It still holds, and may have taken a minute. */
  changeUnits() {
    if (this.isAsked && !this.note.textContent) this.note.textContent = "Run the review again to change its units.";
  }

  clear() {
    super.clear();
    this.applied.replaceChildren();
  }
}

const review = new Review();
follow(review);
on("start-review", "click", () => review.run());
on("review-keys", "input", ({ name, value }) => {
  review.setOptions({ ...review.options, [name]: value });
  review.outdate("Its settings have changed.");
});
