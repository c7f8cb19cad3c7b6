/** Completion scripts. They hold every name, so pressing Tab starts no process. */
import type { Context } from "../context.ts";
import { type Input, optionsOf, type Parameters, spellings, typedName } from "../definition.ts";
import { COMMAND_OPTIONS, GLOBAL_OPTIONS } from "../definitions/common.ts";
import type { COMPLETION } from "../definitions/files.ts";
import { COMMANDS } from "../menu.ts";

const NAMES = COMMANDS.map(({ name }) => name);

// zsh runs the script for bash, once both of its completion systems are loaded.
const ZSH_PRELUDE = `(( $+functions[compdef] )) || { autoload -U compinit && compinit; }
autoload -U +X bashcompinit && bashcompinit
`;

function optionWords(parameters: Parameters): string {
  return optionsOf(parameters).flatMap(([key, option]) => spellings(key, option)).join(" ");
}

function bashScript(): string {
  const choices = COMMANDS.flatMap(({ name, parameters }) =>
    optionsOf(parameters).filter(([, option]) => option.choices).map(([key, option]) => {
      const patterns = spellings(key, option).map((spelling) => `"${name} ${spelling}"`).join("|");
      return `    ${patterns}) offers="${option.choices!.join(" ")}" ;;`;
    })
  );
  const options = COMMANDS.map(({ name, parameters }) =>
    `    "${name} -"*) offers="${optionWords({ ...parameters, ...COMMAND_OPTIONS })} --help" ;;`
  );
  const takingValues = optionsOf(GLOBAL_OPTIONS).flatMap(([key, o]) => o.type === "flag" ? [] : spellings(key, o));
  return `_butler() {
  local current="\${COMP_WORDS[COMP_CWORD]}" command="" offers="" index
  for ((index = 1; index < COMP_CWORD; index++)); do
    case "\${COMP_WORDS[index]}" in
      ${takingValues.join("|")}) ((index++)) ;;
      ${NAMES.join("|")}) command="\${COMP_WORDS[index]}"; break ;;
    esac
  done
  case "$command $current" in
    " -"*) offers="${optionWords(GLOBAL_OPTIONS)}" ;;
    " "*) offers="${NAMES.join(" ")}" ;;
${options.join("\n")}
  esac
  case "$command \${COMP_WORDS[COMP_CWORD-1]}" in
${choices.join("\n")}
  esac
  COMPREPLY=($(compgen -W "$offers" -- "$current"))
}
complete -o default -F _butler butler
`;
}

function fishText(text: string): string {
  return `'${text.replace(/['\\]/g, "\\$&")}'`;
}

function fishOptions(condition: string, parameters: Parameters): string[] {
  return optionsOf(parameters).flatMap(([key, { short, negatable, choices, type, help }]) => {
    const start = `complete -c butler -n ${fishText(condition)}`;
    const value = choices ? ` -x -a ${fishText(choices.join(" "))}` : type === "flag" ? "" : " -r";
    const line = `${start} -l ${typedName(key)}${short ? ` -s ${short}` : ""}${value} -d ${fishText(help)}`;
    return negatable ? [line, `${start} -l no-${typedName(key)}`] : [line];
  });
}

function fishScript(): string {
  const commands = COMMANDS.flatMap(({ name, summary, parameters }) => [
    `complete -c butler -n __fish_use_subcommand -f -a ${name} -d ${fishText(summary)}`,
    ...fishOptions(`__fish_seen_subcommand_from ${name}`, { ...parameters, ...COMMAND_OPTIONS }),
  ]);
  return [...fishOptions("__fish_use_subcommand", GLOBAL_OPTIONS), ...commands, ""].join("\n");
}

export default function completion({ shell }: Input<typeof COMPLETION>, context: Context): void {
  if (shell === "zsh") context.print(ZSH_PRELUDE);
  context.print(shell === "fish" ? fishScript() : bashScript());
}
