import type { ProjectSummary } from "../../script/invocation.ts";
import { LAUNCHERS } from "../../toolchains/launchers.ts";
import { withOutputDiverted } from "../answers/divert_output.ts";
import { invoke } from "../invoke.ts";
import { CommandLine, MissingValue } from "../options/command_line.ts";
import { enterFolder } from "../options/settings.ts";
import { findOption, type Option, OPTIONS } from "../options/table.ts";

type Candidate = [word: string, description?: string];
/** What fits here; or the shell's own paths, after some leading text. */
type Offer = Candidate[] | { paths: "files" | "folders"; after: string };

/** A script that does not load has nothing to offer. */
async function summaryFor(line: CommandLine): Promise<ProjectSummary> {
  try {
    line.values("directory").forEach(enterFolder);
    const list = { mode: "list" as const, tasks: [], variants: undefined };
    return await withOutputDiverted(() => invoke(line, undefined, list));
  } catch {
    return { tasks: [], variantGroups: [] };
  }
}

/** The values of an option, each after `lead`, which is the option itself where both are one word. */
async function valuesOf(option: Option, lead: string, typed: string, line: CommandLine): Promise<Offer> {
  if (option.choices) return option.choices.map((choice) => [lead + choice]);
  if (option.value === "DIR") return { paths: "folders", after: lead };
  if (option.value === "FILE" || option.value === "PATH") return { paths: "files", after: lead };
  if (option.name === "launcher") return LAUNCHERS.map((name) => [lead + name]);
  if (option.name !== "variants") return [];
  const listed = lead + /^(.*,)?[+-]?/s.exec(typed)![0];
  const { variantGroups } = await summaryFor(line);
  return variantGroups.flatMap(({ name: group, variants }) =>
    variants.map(({ name }): Candidate => [listed + name, group])
  );
}

async function optionsAt(word: string, line: CommandLine): Promise<Offer> {
  const task = line.tasks.at(-1), listed = OPTIONS.filter(({ help }) => help);
  const lead = /^(--[^=]*=|-[^-])?/.exec(word)![0];
  const option = task && lead.startsWith("--") ? undefined : findOption(lead.replace(/=$/, ""));
  if (option?.value && lead !== (word.length === 2 ? word : "")) {
    return valuesOf(option, lead, word.slice(lead.length), line);
  }
  if (lead.endsWith("=")) return { paths: "files", after: lead };
  const short = listed.flatMap(({ short, help }): Candidate[] => short ? [[`-${short}`, help]] : []);
  const long = task
    ? (await summaryFor(line)).tasks.find(({ name }) => name === task.name)?.params ?? []
    : listed.filter(({ long }) => long).map(({ long, value, help }) => ({
      name: long,
      takesArg: value,
      description: help,
    }));
  return [
    ...short,
    ...long.map(({ name, takesArg, description }): Candidate => [`--${name}${takesArg ? "=" : ""}`, description]),
  ];
}

async function offerFor(before: readonly string[], word: string): Promise<Offer> {
  if (before.includes("--")) return { paths: "files", after: "" };
  const line = new CommandLine();
  try {
    line.read(before);
  } catch (error) {
    return error instanceof MissingValue ? valuesOf(error.option, "", word, line) : [];
  }
  if (word.startsWith("-")) return optionsAt(word, line);
  return (await summaryFor(line)).tasks.map(({ name, description }) => [name, description]);
}

/** Answers a shell's completion script. The last word is the one being typed. */
export async function complete(words: readonly string[]): Promise<string> {
  const word = words.at(-1) ?? "";
  const offer = await offerFor(words.slice(0, -1), word);
  if (!Array.isArray(offer)) return `:${offer.paths}\t${offer.after}`;
  return offer.filter(([candidate]) => candidate.startsWith(word) && !/[\t\n]/.test(candidate))
    .map(([candidate, description = ""]) => `${candidate}\t${description.replace(/\s+/g, " ")}`).join("\n");
}
