package dev.surestep.models.internal.data;

import java.time.DateTimeException;
import java.time.Duration;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A quantity whose units convert into each other, so that a column may mix them and a cell may have several, as in 1h 30m. */
public enum Dimension {
    TIME(
            "seconds",
            "ms=0.001 s,sec,second=1 m,min,minute=60 h,hr,hour=3600 d,day=86400 w,wk,week=604800 mo,mon,month=2629800 y,yr,year=31557600"),
    COUNT("ones", "k,thousand=1e3 l,lakh,lac=1e5 m,mn,mio,million=1e6 cr,crore=1e7 b,bn,billion=1e9"),
    LENGTH(
            "metres",
            "mm=0.001 cm=0.01 m=1 km=1000 \",in,inch,inche=0.0254 ',ft,foot,feet=0.3048 yd,yard=0.9144 mi,mile=1609.344"),
    MASS("kilograms", "mg=1e-6 g,gram=0.001 kg=1 t=1000 oz,ounce=0.028349523125 lb,pound=0.45359237"),
    VOLUME("litres", "ml,cc=0.001 cl=0.01 dl=0.1 l,litre,liter=1"),
    DATA("megabytes", "b,byte=1e-6 kb=0.001 mb=1 gb=1000 tb=1e6 kib=0.001024 mib=1.048576 gib=1073.741824");

    private static final Pattern PART =
            Pattern.compile("\\G(" + Amount.DIGITS + ")\\h*(\\p{L}+\\.?|[\"']|$)[\\h,]*(?:and\\h)?");
    private static final Pattern CLOCK = Pattern.compile(
            "(?:(\\d{1,6})(?:\\h?days?,?\\h|d\\h?|\\.))?(?:(\\d{1,6}):)?(\\d{1,6}):([0-5]\\d(?:\\.\\d{1,9})?)");

    private final String base;
    private final String units;

    /** Takes the units as names, an equals sign and what one is in the base unit. */
    Dimension(String base, String units) {
        this.base = base;
        this.units = units;
    }

    private static final class Factors {
        static final Map<Dimension, Map<String, Double>> ALL = new EnumMap<>(Dimension.class);

        static {
            for (Dimension dimension : values()) {
                Map<String, Double> factors = new HashMap<>();
                for (String unit : dimension.units.split(" ", -1)) {
                    int sign = unit.indexOf('=');
                    Arrays.stream(unit.substring(0, sign).split(","))
                            .forEach(name -> factors.put(name, Double.parseDouble(unit.substring(sign + 1))));
                }
                ALL.put(dimension, factors);
            }
        }
    }

    /** Returns what a column that is converted has for its unit. No cell has that for its own. */
    public String unit() {
        return "(" + base + ")";
    }

    static @Nullable Dimension named(String unit) {
        return unit.startsWith("(")
                ? Arrays.stream(values())
                        .filter(dimension -> dimension.unit().equals(unit))
                        .findAny()
                        .orElse(null)
                : null;
    }

    double factor(String unit) {
        return Objects.requireNonNull(Factors.ALL.get(this))
                .getOrDefault(Amount.singular(unit).toLowerCase(Locale.ROOT), Double.NaN);
    }

    /** Returns a cell's value in the base unit, or NaN. */
    public double parse(String cell, NumberStyle style) {
        if (cell.isEmpty() || cell.length() > 60) {
            return Double.NaN;
        }
        if (cell.startsWith("-")) {
            return cell.startsWith("--") ? Double.NaN : 0.0 - parse(cell.substring(1), style);
        }
        if (this == TIME && (cell.startsWith("P") || cell.contains(":"))) {
            return ofClock(cell);
        }
        double sum = 0;
        double factor = Double.POSITIVE_INFINITY;
        int end = 0;
        for (Matcher part = PART.matcher(cell); end < cell.length() && part.find(); end = part.end()) {
            // The minutes of 1h30 go without saying.
            double next =
                    !part.group(2).isEmpty() ? factor(part.group(2)) : this == TIME && factor == 3600 ? 60 : Double.NaN;
            factor = next < factor ? next : Double.NaN;
            sum += style.parse(part.group(1)) * factor;
        }
        return end == cell.length() ? sum : Double.NaN;
    }

    /** Reads ISO 8601, or what a stopwatch shows, where two parts are minutes and seconds. */
    private static double ofClock(String cell) {
        Matcher clock = CLOCK.matcher(cell);
        if (clock.matches()) {
            IntToDoubleFunction part = group -> Double.parseDouble(Objects.toString(clock.group(group), "0"));
            return ((part.applyAsDouble(1) * 24 + part.applyAsDouble(2)) * 60 + part.applyAsDouble(3)) * 60
                    + part.applyAsDouble(4);
        }
        try {
            return cell.matches("P[T\\d].*[DHMS]")
                    ? (double) Duration.parse(cell).toMillis() / 1000
                    : Double.NaN;
        } catch (DateTimeException | ArithmeticException e) {
            return Double.NaN;
        }
    }
}
