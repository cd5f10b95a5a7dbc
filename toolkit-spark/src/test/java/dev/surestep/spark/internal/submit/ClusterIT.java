package dev.surestep.spark.internal.submit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.surestep.core.Solver;
import dev.surestep.models.Classifier;
import dev.surestep.models.Trainer;
import dev.surestep.spark.internal.Generated;
import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Submits the packed jar to a standalone master and two workers, each a process that listens on loopback only. */
@Tag("external")
class ClusterIT {
    private static final String HOST = "127.0.0.1";
    private static final Path MODULE = Path.of(System.getProperty("surestep.root"), "toolkit-spark");
    private static final Path JAR = MODULE.resolve("target/surestep-spark.jar");
    private static final String LIGHT_JVM = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC";
    private static final Duration PATIENCE = Duration.ofMinutes(4);

    @TempDir
    Path home;

    private final Map<String, Process> processes = new LinkedHashMap<>();

    @Test
    void theJarSharesNoClassWithSpark() throws IOException {
        Set<String> ours = classes(JAR);
        assertThat(ours).contains("org/nd4j/linalg/factory/Nd4j.class");
        for (Path sparkJar : sparkJars()) {
            assertThat(classes(sparkJar).stream().filter(ours::contains))
                    .as(sparkJar.toString())
                    .isEmpty();
        }
    }

    @Test
    void aKilledExecutorChangesNoBitOfTheOptimum() throws Exception {
        // The partitions are dense, so ND4J must load from the jar, and shuffled, so the lost ones are fetched again.
        Generated data = Generated.of(16_000, 30, 3, 1);
        Path file = data.writeLibsvm(home.resolve("rows.svm"));
        String master = startCluster();
        List<String> submit = new ArrayList<>(List.of("--master", master, "--executor-memory", "512m"));
        for (String setting : List.of(
                "spark.driver.host=" + HOST,
                "spark.ui.enabled=false",
                "spark.cores.max=2",
                "spark.scheduler.minRegisteredResourcesRatio=1",
                "spark.scheduler.maxRegisteredResourcesWaitingTime=180s",
                "spark.sql.files.minPartitionNum=1",
                "spark.shuffle.io.maxRetries=0",
                "spark.locality.wait=0",
                "spark.executor.extraJavaOptions=" + LIGHT_JVM)) {
            submit.addAll(List.of("--conf", setting));
        }
        submit.addAll(List.of(JAR.toString(), file.toString(), "--partitions", "4", "-o", home + "/cluster.model"));
        Process driver = start("driver", "org.apache.spark.deploy.SparkSubmit", submit);

        await("driver", "iteration 1:");
        // A worker's only Java child is its executor.
        ProcessHandle executor = processes
                .get("worker1")
                .children()
                .filter(child -> child.info().command().orElse("").endsWith("java"))
                .findFirst()
                .orElseThrow();
        executor.destroyForcibly();

        assertThat(driver.waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS))
                .as(log("driver"))
                .isTrue();
        assertThat(driver.exitValue()).as(log("driver")).isZero();
        assertThat(log("driver")).containsSubsequence("iteration 1:", "Lost executor", "iteration 4:", "converged");
        Classifier survivor = Classifier.load(home.resolve("cluster.model"));
        double optimum = Trainer.logistic()
                .withSolver(Solver.auto().withTolerance(1e-11))
                .fit(data.inMemory())
                .report()
                .objective();
        assertThat(survivor.report().objective()).isCloseTo(optimum, withinPercentage(1e-4));
        assertThat(MainTest.run(file, "--partitions", 4, "-o", home + "/calm.model")
                        .status())
                .isZero();
        assertThat(survivor.weights())
                .isDeepEqualTo(Classifier.load(home.resolve("calm.model")).weights());
    }

    /** Lays out Maven's artifacts as a Spark installation, starts the cluster and returns its address. */
    private String startCluster() throws IOException, InterruptedException {
        Path jars = Files.createDirectory(home.resolve("jars"));
        for (Path jar : sparkJars()) {
            Files.createSymbolicLink(jars.resolve(jar.getFileName()), jar);
        }
        int port;
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getByName(HOST))) {
            port = free.getLocalPort();
        }
        String master = "spark://" + HOST + ":" + port;
        start(
                "master",
                "org.apache.spark.deploy.master.Master",
                List.of("-h", HOST, "-p", "" + port, "--webui-port", "0"));
        await("master", "I have been elected leader");
        for (String worker : List.of("worker1", "worker2")) {
            String folder = home.resolve(worker).toString();
            start(
                    worker,
                    "org.apache.spark.deploy.worker.Worker",
                    List.of("-h", HOST, "--webui-port", "0", "-c", "1", "-m", "512m", "-d", folder, master));
        }
        return master;
    }

    private Process start(String name, String mainClass, List<String> arguments) throws IOException {
        List<String> command = new ArrayList<>();
        command.add(System.getProperty("java.home") + "/bin/java");
        command.addAll(List.of(LIGHT_JVM.split(" ")));
        command.addAll(
                List.of("@" + MODULE.resolve("local/jvm.options"), "-Xmx1g", "-Dspark.master.rest.enabled=false"));
        command.addAll(List.of("-cp", home + "/jars/*", mainClass));
        command.addAll(arguments);
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(home.toFile())
                .redirectErrorStream(true)
                .redirectOutput(home.resolve(name + ".log").toFile());
        builder.environment()
                .putAll(Map.of(
                        "JAVA_HOME", System.getProperty("java.home"),
                        "SPARK_HOME", home.toString(),
                        "SPARK_SCALA_VERSION", "2.13",
                        "SPARK_LOCAL_IP", HOST,
                        "SPARK_LOCAL_DIRS", home.resolve("scratch").toString()));
        processes.put(name, builder.start());
        return processes.get(name);
    }

    private void await(String name, String text) throws IOException, InterruptedException {
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        while (!log(name).contains(text) && processes.get(name).isAlive() && System.nanoTime() < deadline) {
            Thread.sleep(20);
        }
        assertThat(log(name)).contains(text);
    }

    private String log(String name) throws IOException {
        return Files.readString(home.resolve(name + ".log"), StandardCharsets.ISO_8859_1);
    }

    @AfterEach
    void endProcesses() {
        for (Process process : processes.values()) {
            List<ProcessHandle> children = process.descendants().toList();
            process.destroyForcibly().onExit().join();
            children.forEach(ProcessHandle::destroyForcibly);
        }
    }

    private static List<Path> sparkJars() throws IOException {
        return Stream.of(Files.readString(MODULE.resolve("target/classpath")).split(File.pathSeparator))
                .map(Path::of)
                .toList();
    }

    private static Set<String> classes(Path jar) throws IOException {
        try (ZipFile zip = new ZipFile(jar.toFile())) {
            return zip.stream()
                    .map(ZipEntry::getName)
                    .filter(name -> name.endsWith(".class"))
                    .collect(Collectors.toSet());
        }
    }
}
