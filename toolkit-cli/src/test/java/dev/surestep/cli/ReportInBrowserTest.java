package dev.surestep.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.awt.image.BufferedImage;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Opens a report in headless Chromium, which must be on the PATH or named by the variable CHROMIUM. */
@Tag("external")
class ReportInBrowserTest {
    private static final int LEAST_PIXELS = 300;

    @TempDir
    Path folder;

    @Test
    void theChartsAreDrawnOfflineWithoutAConsoleError() throws Exception {
        Call call = Words.call(
                "compare",
                Call.CANCER,
                "--solvers auto,line-search --repeat 2 --max-passes 30 -o",
                folder.resolve("out"));
        assertThat(call.status()).as(call.err()).isZero();
        // The page stands alone, away from its figures' files.
        Path page = Files.copy(folder.resolve("out/report.html"), folder.resolve("alone.html"));

        assertThat(open(page)).doesNotContain("CONSOLE");
        BufferedImage shot = ImageIO.read(folder.resolve("shot.png").toFile());
        // Text and tables are grey or blue, so the second solver's orange shows that both columns of charts are
        // painted.
        for (int left : new int[] {0, shot.getWidth() / 2}) {
            int[] pixels = shot.getRGB(left, 0, shot.getWidth() / 2, shot.getHeight(), null, 0, shot.getWidth() / 2);
            assertThat(Arrays.stream(pixels)
                            .filter(pixel -> (pixel & 0xFFFFFF) == 0xD55E00)
                            .count())
                    .isGreaterThan(LEAST_PIXELS);
        }

        Files.writeString(page, Files.readString(page).replace("<body>", "<body><img src=\"missing.png\">"));
        assertThat(open(page)).as("a fault in the page does show in the log").contains("CONSOLE");
    }

    /** Takes a screenshot and returns the browser's log. */
    private String open(Path page) throws Exception {
        Path log = folder.resolve("log");
        List<String> command = new ArrayList<>(List.of(
                System.getenv().getOrDefault("CHROMIUM", "chromium"),
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--host-resolver-rules=MAP * ~NOTFOUND",
                "--enable-logging=stderr",
                "--window-size=1280,1600",
                "--user-data-dir=" + Files.createTempDirectory(folder, "profile"),
                "--screenshot=" + folder.resolve("shot.png")));
        if (System.getProperty("user.name").equals("root")) {
            command.add("--no-sandbox");
        }
        command.add(page.toUri().toString());
        Process browser = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        try {
            assertThat(browser.waitFor(2, TimeUnit.MINUTES)).isTrue();
        } finally {
            browser.destroyForcibly();
        }
        assertThat(browser.exitValue()).as(Files.readString(log)).isZero();
        return Files.readString(log);
    }
}
