package dev.surestep.models.internal.matrix;

import java.util.ServiceConfigurationError;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Loads ND4J and its BLAS, once, and remembers why if that fails. */
public final class NativeCode {
    private static final AtomicBoolean WARNED = new AtomicBoolean();
    private static volatile boolean loaded;

    private NativeCode() {}

    /**
     * Returns whether {@link Blas} and {@link DenseMatrix} can be used, for a caller that can do without. The first call
     * takes about a second, and warns if they cannot.
     */
    public static boolean usable() {
        if (Attempt.FAULT != null && !WARNED.getAndSet(true)) {
            LoggerFactory.getLogger(NativeCode.class)
                    .warn("{}; linear models work without it, more slowly on dense data", Attempt.FAULT);
        }
        return Attempt.FAULT == null;
    }

    /** Loads the native code, or throws an {@link UnsatisfiedLinkError} that says in one line why it cannot. */
    public static void require() {
        if (Attempt.FAULT != null) {
            throw new UnsatisfiedLinkError(Attempt.FAULT);
        }
    }

    /** Returns whether an earlier call has loaded the native code. */
    public static boolean isLoaded() {
        return loaded;
    }

    /** The innermost cause is the one that names the missing file or symbol. */
    private static String explain(Throwable fault) {
        Throwable innermost = fault;
        while (innermost.getCause() != null) {
            innermost = innermost.getCause();
        }
        String cause = innermost instanceof UnsatisfiedLinkError ? innermost.getMessage() : innermost.toString();
        return "ND4J's native code cannot load on " + System.getProperty("os.name") + " "
                + System.getProperty("os.arch") + ": "
                + String.valueOf(cause).strip().replaceAll("\\s+", " ").replaceFirst("\\.$", "");
    }

    /** OpenBLAS falls back on the kernels of these two processors, both from before 2010, for any that it does not know. */
    private static void noteSlowKernels(String version) {
        if (version.contains(" Prescott ") || version.contains(" Barcelona ")) {
            LoggerFactory.getLogger(NativeCode.class)
                    .info("OpenBLAS uses its slowest kernels; if this processor has AVX2, set OPENBLAS_CORETYPE=Haswell"
                            + " in the environment");
        }
    }

    /** The JVM initialises this class once, and makes other threads wait for it. */
    private static final class Attempt {
        static final @Nullable String FAULT = load();

        private static @Nullable String load() {
            try {
                KernelChoice.make();
                OpenBlas.load();
                loaded = true;
                noteSlowKernels(Blas.version());
                return null;
            } catch (RuntimeException | LinkageError | ServiceConfigurationError fault) {
                LoggerFactory.getLogger(NativeCode.class).debug("loading ND4J failed", fault);
                return explain(fault);
            }
        }
    }
}
