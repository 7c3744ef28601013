import type { ProjectSummary } from "../../script/invocation.ts";
import { readTasks } from "../../script/tasks/task_request.ts";
import type { Param } from "../../script/types.ts";
import { LAUNCHERS } from "../../toolchains/launchers.ts";
import { withOutputDiverted } from "../answers/divert_output.ts";
import { invoke } from "../invoke.ts";
import { CommandLine, MissingValue } from "../options/command_line.ts";
import { findOption, type Option, OPTIONS } from "../options/table.ts";
import { enterProject } from "../project_folder.ts";

type Candidate = [word: string, description?: string];
/** What fits here; or the shell's own paths, after some leading text. */
type Offer = Candidate[] | { paths: "files" | "folders"; after: string };

/** A script that does not load has nothing to offer. */
async function summaryFor(line: CommandLine): Promise<ProjectSummary> {
  try {
    enterProject(line);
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

/** The parameters of the line's last task. */
function lastParams({ tasks }: ProjectSummary, line: CommandLine): readonly Param[] {
  const declared = new Map(tasks.map(({ name, params }) => [name, new Map(params.map((each) => [each.name, each]))]));
  const last = readTasks(line.tasks, (name) => declared.get(name)).at(-1);
  return tasks.find(({ name }) => name === last?.name)?.params ?? [];
}

function valuesOfParam(param: Param | undefined, lead: string): Offer {
  return param?.choices?.map((choice) => [lead + choice]) ?? { paths: "files", after: lead };
}

function spellingsOfParams(params: readonly Param[]): Candidate[] {
  const own = params.map(({ name, takesArg, description }): Candidate => [
    `--${name}${takesArg ? "=" : ""}`,
    description,
  ]);
  const implied: Candidate[] = [
    ...params.filter(({ name, takesArg }) => !takesArg && !name.startsWith("no-"))
      .map(({ name }): Candidate => [`--no-${name}`, `Turn off --${name}`]),
    ["--help", "Describe this task"],
  ];
  return [...own, ...implied.filter(([spelling]) => !params.some(({ name }) => spelling === `--${name}`))];
}

async function optionsAt(word: string, line: CommandLine): Promise<Offer> {
  const afterTask = line.tasks.length > 0, listed = OPTIONS.filter(({ help }) => help);
  const lead = /^(--[^=]*=|-[^-])?/.exec(word)![0];
  const option = afterTask && lead.startsWith("--") ? undefined : findOption(lead.replace(/=$/, ""));
  if (option?.value && lead !== (word.length === 2 ? word : "")) {
    return valuesOf(option, lead, word.slice(lead.length), line);
  }
  const params = afterTask ? lastParams(await summaryFor(line), line) : [];
  if (lead.endsWith("=")) return valuesOfParam(params.find(({ name }) => lead === `--${name}=`), lead);
  const short = listed.flatMap(({ short, help }): Candidate[] => short ? [[`-${short}`, help]] : []);
  const long = listed.flatMap(({ long, value, help }): Candidate[] =>
    long ? [[`--${long}${value ? "=" : ""}`, help]] : []
  );
  return [...short, ...afterTask ? spellingsOfParams(params) : long];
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
  const summary = await summaryFor(line);
  const param = lastParams(summary, line).find(({ name, takesArg }) => takesArg && before.at(-1) === `--${name}`);
  if (param) return valuesOfParam(param, "");
  return summary.tasks.map(({ name, description }) => [name, description]);
}

/** Answers a shell's completion script. The last word is the one being typed. */
export async function complete(words: readonly string[]): Promise<string> {
  const word = words.at(-1) ?? "";
  const offer = await offerFor(words.slice(0, -1), word);
  if (!Array.isArray(offer)) return `:${offer.paths}\t${offer.after}`;
  return offer.filter(([candidate]) => candidate.startsWith(word) && !/[\t\n]/.test(candidate))
    .map(([candidate, description = ""]) => `${candidate}\t${description.replace(/\s+/g, " ")}`).join("\n");
}
