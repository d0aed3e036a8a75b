/** What `weft check` says about abstraction. */
import type { AbstractResult, Round } from "../../abstraction/answer.ts";
import { counted } from "../../trace/style.ts";
import { runLines, type TextOptions } from "../../trace/text.ts";
import { paint, quoted } from "./output.ts";

function optionsText(domains: readonly string[]): string {
  return domains.map((domain) => `--abstract ${quoted(domain)}`).join(" ");
}

function roundLines(title: string, { domains, join, states, spurious }: Round): string[] {
  const size = paint("dim", counted(states, "state"));
  return [
    `${paint("bold", `${title}:`)} ${paint("plain", optionsText(domains) + (join ? " --join" : ""))}  ${size}`,
    ...(spurious ? [`  ${paint("yellow", "spurious:")} ${paint("plain", spurious)}`] : []),
  ];
}

export function abstractionLines({ name, abstraction }: AbstractResult, options: TextOptions): string[] {
  if (!abstraction) return [];
  const { rounds, inherited, trail, suggested } = abstraction;
  const lines = rounds.flatMap((round, index) =>
    roundLines(rounds.length > 1 ? `${name}, round ${index + 1}` : name, round),
  );
  if (inherited.length > 0) lines.push(paint("plain", `  Copies pass a domain on to ${inherited.join(", ")}`));
  if (trail) lines.push("", ...runLines(trail.run, options), "");
  const advice = suggested && (rounds.at(-1)!.join ? "try without --join" : `try ${optionsText(suggested)}`);
  if (advice) lines.push(`  ${paint("green", "help:")} ${paint("plain", advice)}`);
  return [...lines, ""];
}
