package dev.surestep.models.internal.linear.curvature;

/** Temporary. */
public final class Tune {
    public static final double DOUBLE = p("DOUBLE", 1);
    public static final double MOSTLY = p("MOSTLY", 0.1);
    public static final double LSPENT = p("LSPENT", 16);
    public static final double TRUST = p("TRUST", 0.4);
    public static final double PRENT = p("PRENT", 1);
    public static final double COLNEW = p("COLNEW", 101);
    public static final double COLGROW = p("COLGROW", 3);
    public static final double SHUF = p("SHUF", 1);
    public static final double CENTRE = p("CENTRE", 1);

    public static final double SRENT = p("SRENT", 0.1);
    public static final java.io.PrintStream OUT = new java.io.PrintStream(
            new java.io.FileOutputStream(java.io.FileDescriptor.err), true, java.nio.charset.StandardCharsets.UTF_8);
    public static final double PER = p("PER", 64);
    public static final double BDIAG = p("BDIAG", 1);
    public static final double KERNEL = p("KERNEL", 0.3);
    public static final double INNER = p("INNER", 30);
    public static final double EXACT = p("EXACT", 12);
    public static final double LLOOSE = p("LLOOSE", 1e4);
    public static final double SAMPLE = p("SAMPLE", 8);
    public static final double NOISE = p("NOISE", 3);
    public static final double DIAG = p("DIAG", 0.7);
    public static final double NEW = p("NEW", 64);
    public static final double GROW = p("GROW", 1);
    public static final double SWEEPS = p("SWEEPS", 1);
    public static final double COLSWEEPS = p("COLSWEEPS", 6);
    public static final double WHOLE = p("WHOLE", 30);
    public static final double BLOCK = p("BLOCK", 8);
    public static final double SPENT = p("SPENT", 1);
    public static final double LWHOLE = p("LWHOLE", 6);
    public static final double LFEW = p("LFEW", 4);
    public static final double SOLVE = p("SOLVE", 0.5);
    public static final double RIDGED = p("RIDGED", 30);
    public static final double LEV = p("LEV", 1);
    public static final double GRAM = p("GRAM", 0.5);
    public static final double ROWS = p("ROWS", 10);
    public static final double RENT = p("RENT", 0.5);
    public static final double ETA = p("ETA", 0.4);
    public static final double ETAP = p("ETAP", 0.25);
    public static final double LACC = p("LACC", 0.15);
    public static final double QN = p("QN", 0);
    public static final double LOG = p("LOG", 0);
    public static final double A = p("A", 0);
    public static final double B = p("B", 0);
    public static final double C = p("C", 0);

    private static double p(String k, double v) {
        return Double.parseDouble(System.getProperty(k, "" + v));
    }
}
