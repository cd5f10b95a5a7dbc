package dev.surestep.models.internal.data;

import java.util.Currency;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A number as accounts and catalogues write it: with a currency or a unit, and with brackets or a trailing minus for its sign.
 *
 * @param value the number; a percentage as a share
 * @param unit the currency or unit, which is empty if there is none
 */
public record Amount(double value, String unit) {
    static final String DIGITS = "(?:\\d(?:[.,]?\\d|['\u2019\\h]\\d{3})*|[.,]\\d+)";

    private static final int LONGEST = 48;

    private static final Pattern FORM = Pattern.compile("(?<open>\\()?\\h*(?<sign>[-+\u2212])?\\h*"
            + "(?<currency>[A-Z]{0,3}\\h?\\p{Sc}|[A-Z]{3}|"
            + "(?:Rs|Rp|RM|[Kk]r|Fr|Ksh|z\u0142|S/)\\.?|R(?=\\h))?\\h*(?<inner>[-+\u2212(])?"
            + "(?!0\\d)(?<digits>" + DIGITS + ")(?<close>\\))?(?<minus>[-\u2212](?!\\p{L}))?\\h*"
            + "(?<unit>[%\"']|[\\p{L}\\p{Sc}\u00b0/][\\p{L}\\p{Sc}\u00b0\u00b2\u00b3/.]{0,11}[23]?"
            + "(?:\\h\\p{L}[\\p{L}.]{0,9})?)?\\h*(?<end>[-\u2212)])?");

    /** Loading the currencies takes a moment, so it waits for a cell that could name one. */
    private static final class Currencies {
        static final Set<String> CODES = Currency.getAvailableCurrencies().stream()
                .map(Currency::getCurrencyCode)
                .collect(Collectors.toSet());
    }

    /** Returns a cell's amount, or null if it spells none. */
    public static @Nullable Amount of(String cell, NumberStyle style) {
        Matcher form = cell.length() > LONGEST ? null : FORM.matcher(cell);
        if (form == null || !form.matches()) {
            return null;
        }
        String signs = Stream.of("open", "sign", "inner", "close", "minus", "end")
                .map(group -> Objects.toString(form.group(group), ""))
                .collect(Collectors.joining())
                .replace('\u2212', '-');
        String currency = Objects.toString(form.group("currency"), "");
        String unit = Objects.toString(form.group("unit"), "");
        double value = style.parse(form.group("digits")) * (signs.isEmpty() || signs.equals("+") ? 1 : -1) + 0.0;
        if (Double.isNaN(value)
                || !List.of("", "+", "-", "()").contains(signs)
                || (currency.matches("[A-Z]{3}") && !Currencies.CODES.contains(currency))) {
            return null;
        }
        double scale = currency.isEmpty() ? Double.NaN : Dimension.COUNT.factor(unit);
        return Double.isNaN(scale)
                ? new Amount(unit.equals("%") ? value / 100 : value, (currency + " " + singular(unit)).strip())
                : new Amount(value * scale, currency);
    }

    /** In a short unit the case matters, as in mW and MW. */
    static String singular(String unit) {
        if (List.of("st", "nd", "rd").contains(unit)) {
            return "th";
        }
        return unit.length() <= 2 || unit.matches("[A-Z]{3}")
                ? unit
                : unit.toLowerCase(Locale.ROOT).replaceFirst("s?\\.?$", "");
    }

    /** Tells whether a unit is just a currency's sign or the percent sign. */
    public static boolean isSign(String unit) {
        return unit.matches("[\\p{Sc}%]");
    }

    /** Returns a cell's number in a column's unit, or NaN. A column that has none takes any {@link #isSign sign}. */
    public static double parse(String cell, NumberStyle style, String unit) {
        double plain = unit.isEmpty() ? style.parseAmount(cell) : style.parse(cell);
        if (!Double.isNaN(plain) || cell.isEmpty()) {
            return plain;
        }
        Dimension dimension = Dimension.named(unit);
        if (dimension != null) {
            return dimension.parse(cell, style);
        }
        Amount amount = of(cell, style);
        if (amount != null
                && (amount.unit.isEmpty() || amount.unit.equals(unit) || (unit.isEmpty() && isSign(amount.unit)))) {
            return amount.value;
        }
        return NumberStyle.unit(cell).equals(unit) ? style.parseAmount(cell) : Double.NaN;
    }
}
