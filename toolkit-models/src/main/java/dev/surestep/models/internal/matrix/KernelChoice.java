package dev.surestep.models.internal.matrix;

import com.sun.jna.Function;
import com.sun.management.HotSpotDiagnosticMXBean;
import java.io.BufferedReader;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.slf4j.LoggerFactory;

/**
 * Chooses the kernels of an OpenBLAS that has yet to load. Left to itself, ND4J's takes recent processors for ones without
 * AVX, and gives those that it knows to have AVX-512 kernels that compute wrongly. Only a variable in the environment can
 * tell it otherwise, and Java cannot set one without the C library.
 */
final class KernelChoice {
    private static final String VARIABLE = "OPENBLAS_CORETYPE";

    private KernelChoice() {}

    /** Asks for the Haswell kernels if the processor can run them and the user has chosen none. It never fails. */
    static void make() {
        try {
            if (System.getenv().getOrDefault(VARIABLE, "").isEmpty() && runsHaswell(Path.of("/proc/cpuinfo"))) {
                if (System.getProperty("os.name").startsWith("Windows")) {
                    Function.getFunction("msvcrt", "_putenv").invokeInt(new Object[] {VARIABLE + "=Haswell"});
                } else {
                    Function.getFunction("c", "setenv").invokeInt(new Object[] {VARIABLE, "Haswell", 1});
                }
            }
        } catch (IOException | RuntimeException | LinkageError fault) {
            LoggerFactory.getLogger(KernelChoice.class).debug("OpenBLAS is left to choose its kernels", fault);
        }
    }

    /** Returns whether the processor has AVX2 and FMA, by Linux's list or, on other systems, by the JVM's findings. */
    static boolean runsHaswell(Path cpuinfo) throws IOException {
        if (!Files.isReadable(cpuinfo)) {
            HotSpotDiagnosticMXBean jvm = ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
            return Integer.parseInt(jvm.getVMOption("UseAVX").getValue()) >= 2
                    && Boolean.parseBoolean(jvm.getVMOption("UseFMA").getValue());
        }
        try (BufferedReader lines = Files.newBufferedReader(cpuinfo, StandardCharsets.ISO_8859_1)) {
            for (String line = lines.readLine(); line != null; line = lines.readLine()) {
                if (line.startsWith("flags")) {
                    return (line + " ").contains(" avx2 ") && (line + " ").contains(" fma ");
                }
            }
            return false;
        }
    }
}
