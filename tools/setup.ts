import { installReference } from "./reference.ts";

await installReference();
