import type { BuildListener } from "../engine/events.ts";

export type StepStart = Parameters<Required<BuildListener>["stepStarted"]>[1];
export type StepResult = Parameters<Required<BuildListener>["stepFinished"]>[1];
