package main

import (
	"fmt"
	"strings"

	"github.com/spf13/pflag"

	"github.com/relc/relc/internal/spelling"
)

var shells = []string{"bash", "zsh"}

func completionCommand() command {
	return command{
		name: "completion", operands: "SHELL", summary: "Print a completion script for bash or zsh",
		examples: `
source <(relc completion bash)
relc completion zsh > "${fpath[1]}/_relc"`,
		declare: withoutFlags(func(c *console, operands []string) (status, error) {
			switch operands[0] {
			case "bash":
				c.printf(bashScript, strings.Join(commandNames(), " "), eachCommand(bashCase))
			case "zsh":
				c.printf(zshScript, eachCommand(zshSummary), eachCommand(zshCase))
			default:
				return statusUsage, usagef("the shell must be %s%s", listOf(shells, "or"), spelling.Hint(operands[0], shells))
			}
			return statusDone, nil
		}),
	}
}

func eachCommand(script func(command) string) string {
	var text strings.Builder
	for _, cmd := range commands() {
		text.WriteString(script(cmd))
	}
	return text.String()
}

// operand says what a shell should offer for the command's operands.
func (cmd command) operand() *value {
	switch strings.Trim(cmd.operands, "[].") {
	case "MODEL":
		return &value{isFile: true, choices: exampleNames(examplePrefix)}
	case "FILE":
		return &value{isFile: true}
	case "NAME":
		return &value{choices: exampleNames("")}
	case "COMMAND":
		return &value{choices: commandNames()}
	case "SHELL":
		return &value{choices: shells}
	}
	return &value{}
}

func spellings(flag *pflag.Flag) []string {
	if flag.Shorthand == "" {
		return []string{"--" + flag.Name}
	}
	return []string{"-" + flag.Shorthand, "--" + flag.Name}
}

// bashScript reads the line itself, since bash splits its own words at the colon of example:NAME and at =.
const bashScript = `# Completion of relc for bash.
_relc_offer() {
	local word
	for word in $1; do
		[[ $word == "$current"* ]] && COMPREPLY+=("${word#"$typed"}")
	done
	[[ $2 == files ]] || return 0
	compopt -o filenames 2>/dev/null
	while IFS= read -r word; do COMPREPLY+=("$word"); done < <(compgen -f -- "$current")
}

_relc() {
	local line=${COMP_LINE:0:COMP_POINT} words current previous typed=
	read -a words <<<"$line"
	[[ $line == *[^\\]' ' ]] && words+=('')
	current=${words[${#words[@]}-1]} previous=${words[${#words[@]}-2]}
	[[ $current == --*=* ]] && previous=${current%%%%=*} current=${current#*=}
	[[ $current == *:* && $COMP_WORDBREAKS == *:* ]] && typed=${current%%:*}:
	COMPREPLY=()
	if ((${#words[@]} <= 2)); then
		_relc_offer '%s'
		return
	fi
	case ${words[1]} in
%s	esac
}
complete -F _relc relc
`

func bashCase(cmd command) string {
	offer := func(v *value) string {
		call := "_relc_offer '" + strings.Join(v.choices, " ") + "'"
		if v.isFile {
			call += " files"
		}
		return call
	}
	var cases strings.Builder
	var names []string
	flags, _ := cmd.flags()
	flags.VisitAll(func(flag *pflag.Flag) {
		names = append(names, "--"+flag.Name)
		if v, ok := flag.Value.(*value); ok {
			fmt.Fprintf(&cases, "\t\t%s,*) %s ;;\n", strings.Join(spellings(flag), ",*|"), offer(v))
		}
	})
	return fmt.Sprintf("\t%s)\n\t\tcase $previous,$current in\n%s\t\t*,-*) %s ;;\n\t\t*) %s ;;\n\t\tesac ;;\n",
		cmd.name, cases.String(), offer(&value{choices: names}), offer(cmd.operand()))
}

const zshScript = `#compdef relc
# Completion of relc for zsh.
_relc() {
	if ((CURRENT == 2)); then
		local -a verbs=(
%s		)
		_describe command verbs
		return
	fi
	shift words
	((CURRENT--))
	case $words[1] in
%s	esac
}
if [[ $funcstack[1] == _relc ]]; then _relc "$@"; else compdef _relc relc; fi
`

func shellQuote(text string) string { return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'" }

func zshSummary(cmd command) string { return "\t\t\t" + shellQuote(cmd.name+":"+cmd.summary) + "\n" }

func zshCase(cmd command) string {
	offer := func(v *value) string {
		words := strings.ReplaceAll(strings.Join(v.choices, " "), ":", `\:`)
		switch {
		case v.isFile && words != "":
			return "{_files; compadd " + words + "}"
		case v.isFile:
			return "_files"
		case words != "":
			return "(" + words + ")"
		}
		return " "
	}
	specs := []string{"_arguments -S"}
	flags, _ := cmd.flags()
	flags.VisitAll(func(flag *pflag.Flag) {
		description := "[" + strings.NewReplacer("[", `\[`, "]", `\]`, ":", `\:`).Replace(flag.Usage) + "]"
		if v, ok := flag.Value.(*value); ok {
			description += ":" + v.name + ":" + offer(v)
		}
		for _, name := range spellings(flag) {
			if flag.NoOptDefVal == "" && len(name) > 2 {
				name += "="
			}
			if isRepeatable(flag) {
				name = "*" + name
			}
			specs = append(specs, shellQuote(name+description))
		}
	})
	if cmd.operands != "" {
		specs = append(specs, shellQuote("*:"+strings.Trim(cmd.operands, "[].")+":"+offer(cmd.operand())))
	}
	return fmt.Sprintf("\t%s)\n\t\t%s ;;\n", cmd.name, strings.Join(specs, " \\\n\t\t\t"))
}
