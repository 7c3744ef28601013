/** The version of rscons. It stands nowhere else. */
export const VERSION = "0.1.0";
