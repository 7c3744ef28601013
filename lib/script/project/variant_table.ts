import { RsconsError, UsageError } from "../../system/errors.ts";
import { didYouMean } from "../../system/suggest.ts";

export interface Variant {
  name: string;
  byDefault: boolean;
  /** What it adds to an environment's name. */
  key: string | null;
}

export interface Group {
  name?: string;
  variants: Variant[];
}

const entriesOf = (choice: string): string[] => choice.split(",").map((entry) => entry.trim()).filter(Boolean);
const unsigned = (entry: string): string => entry.replace(/^[+-]/, "");

/** A project's variants, and which of them are enabled. */
export class VariantTable {
  readonly groups: Group[] = [];
  readonly byName: Map<string, Variant> = new Map();
  /** The group whose body is running. */
  openGroup?: Group;
  /** Inside `withVariants`: one variant of each group. */
  active?: readonly Variant[];
  #ungrouped?: Group;

  /** `given` is the command line's `-e`; `remembered` gives the one to use without it. */
  constructor(private readonly given: string | undefined, private readonly remembered: () => string | undefined) {}

  declare(variant: Variant): void {
    this.byName.set(variant.name, variant);
    const group = this.openGroup ?? (this.#ungrouped ??= { variants: [] });
    if (group.variants.push(variant) === 1) this.groups.push(group);
  }

  isEnabled(name: string): boolean {
    const variant = this.byName.get(name);
    if (!variant) return false;
    const choice = this.given ?? this.remembered();
    if (choice === undefined) return variant.byDefault;
    const entries = entriesOf(choice);
    const last = entries.findLast((entry) => unsigned(entry) === name);
    return last === undefined ? variant.byDefault && /^[+-]/.test(entries[0] ?? "") : last[0] !== "-";
  }

  /** A name in `-e` that the script has not declared so far. */
  unknownChoice(): string | undefined {
    return entriesOf(this.given ?? "").map(unsigned).find((name) => !this.byName.has(name));
  }

  unknown(name: string): string {
    const names = [...this.byName.keys()];
    const hint = didYouMean(name, names) || ` The script declares ${names.join(", ") || "none"}.`;
    return `Unknown variant '${name}'.${hint}`;
  }

  checkChoice(): void {
    const name = this.unknownChoice();
    if (name !== undefined) throw new UsageError(this.unknown(name));
  }

  /** Every way to take one enabled variant from each group. */
  combinations(): Variant[][] {
    return this.groups.reduce<Variant[][]>((heads, { variants }) => {
      const enabled = variants.filter(({ name }) => this.isEnabled(name));
      return heads.flatMap((head) => enabled.map((variant) => [...head, variant]));
    }, [[]]);
  }

  /** An environment's name with the keys of the active variants. */
  qualify(name: string | undefined): string | undefined {
    if (!this.active) return name;
    if (name === undefined) {
      throw new RsconsError('An environment made inside withVariants needs a name, as in env("app", (e) => { … }).');
    }
    return [name, ...this.active.map(({ key }) => key).filter((key) => key !== null)].join("-");
  }
}
