package dev.surestep.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;
import java.util.jar.Attributes;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The launcher, laid out as in the archive, in the environments that users start it from. */
@EnabledOnOs(OS.LINUX)
@Timeout(180)
class LauncherTest {
    /** JavaCPP then looks for the libraries of a system that has none. */
    private static final String WITHOUT_NATIVE_CODE = "SURESTEP_OPTS=-Dorg.bytedeco.javacpp.platform=plan9-mips ";

    @TempDir
    Path folder;

    @BeforeEach
    void unpack() throws IOException {
        Path bin = Files.createDirectory(folder.resolve("bin"));
        try (Stream<Path> scripts = Files.list(Call.DATA.resolveSibling("bin"))) {
            for (Path script : scripts.toList()) {
                Files.copy(script, bin.resolve(script.getFileName()), StandardCopyOption.COPY_ATTRIBUTES);
            }
        }
        Path data = Files.createDirectory(folder.resolve("data"));
        for (String name : List.of("breast-cancer.svm", "digits.svm")) {
            Files.copy(Call.DATA.resolve(name), data.resolve(name));
        }
        Manifest manifest = new Manifest();
        manifest.getMainAttributes().put(Attributes.Name.MANIFEST_VERSION, "1.0");
        manifest.getMainAttributes()
                .put(
                        Attributes.Name.CLASS_PATH,
                        Stream.of(System.getProperty("java.class.path").split(File.pathSeparator, -1))
                                .map(entry -> Path.of(entry).toUri().toString())
                                .collect(Collectors.joining(" ")));
        Path jar = Files.createDirectory(folder.resolve("lib")).resolve("all.jar");
        new JarOutputStream(Files.newOutputStream(jar), manifest).close();
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "LANG=C", "LC_ALL=POSIX", "LANG=xx_YY.UTF-8"})
    void namesOutsideAsciiWorkWithoutAUsefulLocale(String locale) throws Exception {
        Call call = shell("printf 'größe,höhe\\n1,2\\n2,3\\n4,4\\n' >maße.csv; " + locale
                + " bin/surestep train maße.csv --label größe --loss squared -o mödel && test -s mödel");
        assertThat(call.lines()).anyMatch(line -> line.contains("maße.csv: 3 rows"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"SURESTEP_OPTS", "JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS"})
    void theUsersCollectorAndMemoryStand(String variable) throws Exception {
        Call call = shell(variable
                + "='-XX:+UseG1GC -XX:MaxRAMPercentage=10 -XX:+PrintCommandLineFlags' bin/surestep --version 2>&1");
        assertThat(String.join("\n", call.lines()))
                .contains("-XX:+UseG1GC", "surestep 1.")
                .doesNotContain("UseSerialGC", "MaxRAMPercentage=75");
    }

    @Test
    void aSmallHeapKeepsRoomForOldObjects() throws Exception {
        Call call = shell("SURESTEP_OPTS='-Xmx64m -XX:+PrintCommandLineFlags' bin/surestep --version 2>&1");
        assertThat(String.join("\n", call.lines())).contains("UseSerialGC").doesNotContain("NewSize");
    }

    @Test
    void aMisspeltOptionIsRefused() throws Exception {
        Call call = shell("SURESTEP_OPTS=-XX:MaxRAMPercentag=10 bin/surestep --version");
        assertThat(call.status()).isNotZero();
        assertThat(call.err()).contains("Unrecognized VM option 'MaxRAMPercentag=10'");
    }

    @Test
    void theRehearsalChangesNothingAndLoadsNoNativeCodeForSparseData() throws Exception {
        String train = WITHOUT_NATIVE_CODE + "bin/surestep train data/breast-cancer.svm --threads ";
        Call alone = shell(train + "1 | grep -E '^(objective|result)'");
        Call rehearsed = shell("{ sleep 2; cat data/breast-cancer.svm; } | "
                + train.replace("data/breast-cancer.svm", "-") + "2 | grep -E '^(objective|result)'");
        assertThat(rehearsed.lines()).hasSize(2).isEqualTo(alone.lines());
        assertThat(rehearsed.err()).isEmpty();
    }

    /** SLF4J warns if a second thread logs during its set-up, which therefore must not wait for the first remark. */
    @Test
    void loggingIsSetUpBeforeAnyCommandRuns() throws Exception {
        shell("SURESTEP_OPTS=-Xlog:class+load:file=loaded bin/surestep solvers").lines();
        assertThat(folder.resolve("loaded")).content().containsSubsequence("cli.Remarks ", "cli.SolversCommand ");
    }

    /** The archive holds this module's class path. */
    @ParameterizedTest
    @ValueSource(strings = {"org/apache/commons/net", "it/unimi/dsi/fastutil", "oshi", "freemarker", "org/joda"})
    void librariesThatNothingLoadsAreLeftOut(String library) {
        assertThat(Main.class.getClassLoader().getResource(library)).isNull();
    }

    /** Needs the C library's German messages, which Debian has in libc-l10n. */
    @Test
    @Tag("external")
    void aClosedPipeIsNoFaultInAnyLanguageButAFullDiskIs() throws Exception {
        String german = "export LC_ALL=C.UTF-8 LANGUAGE=de; ";
        assertThat(shell(german + "ls missing").err()).contains("nicht gefunden");
        Call closed = shell(german + "set -o pipefail; bin/surestep solvers | true");
        assertThat(closed.lines()).isEmpty();
        assertThat(closed.err()).isEmpty();
        shell(german + "bin/surestep solvers >/dev/full").assertFailed(1, "cannot write to standard output");
    }

    @Test
    void withoutNativeCodeALinearModelTrainsAfterOneWarning() throws Exception {
        Call call = shell(WITHOUT_NATIVE_CODE + "bin/surestep train data/digits.svm --l2 1");
        assertThat(call.lines()).anyMatch(line -> line.contains("converged"));
        assertThat(call.err()).hasLineCount(1).startsWith("warning: ND4J's native code cannot load");
    }

    @Test
    void withoutNativeCodeANetworkIsRefusedInOneLine() throws Exception {
        Call call = shell(WITHOUT_NATIVE_CODE + "bin/surestep train data/breast-cancer.svm --hidden 4");
        assertThat(call.status()).isOne();
        assertThat(call.err()).hasLineCount(1).startsWith("error: ND4J's native code cannot load");
    }

    @Test
    @EnabledOnOs(value = OS.LINUX, architectures = "amd64")
    void theReportNamesTheBlasThatWasLoadedAndSlowKernelsGetANote() throws Exception {
        Call call = shell("OPENBLAS_CORETYPE=Prescott bin/surestep compare data/digits.svm --l2 1 -o out");
        assertThat(call.err()).contains("note: OpenBLAS uses its slowest kernels");
        assertThat(folder.resolve("out/report.html")).content().containsPattern("OpenBLAS 0\\.3\\.\\d+ .* Prescott");
    }

    @Test
    @EnabledOnOs(value = OS.LINUX, architectures = "amd64")
    void aProcessorWithAvx2GetsTheHaswellKernels() throws Exception {
        assumeTrue(Files.readString(Path.of("/proc/cpuinfo")).contains(" avx2 "));
        shell("bin/surestep compare data/digits.svm --l2 1 --solvers auto -o out")
                .lines();
        assertThat(folder.resolve("out/report.html")).content().containsPattern("OpenBLAS 0\\.3\\.\\d+ .* Haswell");
    }

    /** Runs a script in an empty environment, where no start-up archive can be written. */
    private Call shell(String script) throws IOException, InterruptedException {
        // In a file, since this JVM's own locale might not pass the text on as an argument.
        Files.writeString(folder.resolve("script"), script);
        Path out = folder.resolve("stdout");
        Path err = folder.resolve("stderr");
        ProcessBuilder builder = new ProcessBuilder("bash", "script")
                .directory(folder.toFile())
                .redirectOutput(out.toFile())
                .redirectError(err.toFile());
        Map<String, String> environment = builder.environment();
        environment.keySet().removeIf(name -> !name.equals("PATH"));
        environment.put("JAVA_HOME", System.getProperty("java.home"));
        environment.put("XDG_CACHE_HOME", "/dev/null");
        return new Call(builder.start().waitFor(), Files.readString(out), Files.readString(err));
    }
}
