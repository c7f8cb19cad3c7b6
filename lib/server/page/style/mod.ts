/** The page's style sheet, as text. */
import { CONTENT } from "./content.ts";
import { FRAME } from "./frame.ts";
import { PLOTS } from "./plots.ts";

export const STYLE: string = FRAME + CONTENT + PLOTS;
