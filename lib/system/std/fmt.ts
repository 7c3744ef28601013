import * as colors from "npm:deno-std@1.3.1/fmt/colors.js";

export type Paint = (text: string) => string;

export const bold: Paint = colors.bold, dim: Paint = colors.dim;
export const red: Paint = colors.red, green: Paint = colors.green, cyan: Paint = colors.cyan;
/** False if `NO_COLOR` was set when the process began. The functions above then leave their text alone. */
export const getColorEnabled: () => boolean = colors.getColorEnabled;
