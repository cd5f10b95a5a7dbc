package dev.surestep.models.internal.report;

import dev.surestep.core.internal.Text;
import dev.surestep.models.internal.experiment.Standing;
import dev.surestep.models.internal.experiment.Study;
import java.text.Normalizer;
import java.util.stream.Collectors;

/** The summary of a study as a LaTeX table that needs no package. It compiles by itself, and inside a document. */
final class Latex {
    private static final String OPENING = """
        % \\input this file in a paper, or compile it by itself.
        \\expandafter\\ifx\\csname @nodocument\\endcsname\\relax\\def\\surestepend{}\\else
        \\documentclass{article}\\begin{document}
            \\def\\surestepend{\\egroup\\pdfpagewidth=\\dimexpr\\wd0+2in\\relax\\pdfpageheight=\\dimexpr\\ht0+\\dp0+2in\\relax
              \\shipout\\box0\\end{document}}
            \\setbox0\\hbox\\bgroup\\fi
        """;
    private static final String ACCENTS = "\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327";
    private static final String ACCENT_COMMANDS = "`'^~\"rvc";

    private Latex() {}

    /** Gives the median passes to the target, with each problem's least in bold and a dash for a miss. */
    static String summary(Study study) {
        StringBuilder text = new StringBuilder(OPENING);
        text.append("\\begin{tabular}{l")
                .append("r".repeat(study.shown().size()))
                .append("|rrr}\n\\hline\n");
        text.append(Text.format(
                "& \\multicolumn{%d}{c|}{Passes to the target} & & \\multicolumn{2}{c}{Ratio to the best} \\\\\n",
                Math.max(1, study.shown().size())));
        text.append("Solver");
        study.shown()
                .forEach(ranking ->
                        text.append(" & ").append(heading(ranking.problem().name())));
        text.append(" & Solved & Passes & Seconds \\\\\n\\hline\n");
        for (Standing standing : study.standings()) {
            text.append('{').append(escape(standing.solver())).append('}');
            for (int i = 0; i < standing.passes().length; i++) {
                text.append(number(standing.passesRatios()[i] == 1 ? "\\textbf{%.1f}" : "%.1f", standing.passes()[i]));
            }
            text.append(" & ")
                    .append(standing.solved())
                    .append(number("%.2f", standing.passesRatio().orElse(Double.NaN)))
                    .append(number("%.2f", standing.secondsRatio().orElse(Double.NaN)))
                    .append(" \\\\\n");
        }
        return text + "\\hline\n\\end{tabular}\n\\surestepend\n";
    }

    /** Gives each word a line, to keep the column narrow. */
    private static String heading(String name) {
        return name.contains(" ") ? "\\shortstack[r]{{" + escape(name).replace(" ", "}\\\\{") + "}}" : escape(name);
    }

    private static String number(String pattern, double value) {
        return " & " + (Double.isFinite(value) ? Text.format(pattern, value) : "--");
    }

    /** A character that pdflatex has no glyph for is given by its code point. */
    static String escape(String name) {
        return name.codePoints()
                .mapToObj(Latex::escape)
                .collect(Collectors.joining())
                .replaceAll("([-'`!?])(?=[-'`])", "$1{}");
    }

    private static String escape(int letter) {
        String parts = Normalizer.normalize(Character.toString(letter), Normalizer.Form.NFD);
        if (parts.matches("[A-Za-z][" + ACCENTS + "]")) {
            return "\\" + ACCENT_COMMANDS.charAt(ACCENTS.indexOf(parts.charAt(1))) + "{" + parts.charAt(0) + "}";
        }
        return switch (letter) {
            case '#', '$', '%', '&', '_', '{', '}' -> "\\" + (char) letter;
            case '\\', '^', '~', '<', '>', '|', '"' -> "\\texttt{\\char" + letter + "}";
            default -> letter >= ' ' && letter < 127 ? Character.toString(letter) : Text.format("{[U+%04X]}", letter);
        };
    }
}
