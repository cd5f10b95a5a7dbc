package dev.surestep.cli;

import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.belongToAnyOf;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.library.GeneralCodingRules;
import dev.surestep.core.internal.SafeFiles;
import dev.surestep.core.internal.Spool;
import dev.surestep.core.internal.Text;
import dev.surestep.models.Internals;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Type;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The arrows of {@code docs/architecture.md}. */
class ArchitectureTest {
    private static final String TESTS = ArchitectureTest.class
            .getProtectionDomain()
            .getCodeSource()
            .getLocation()
            .getPath();
    private static final JavaClasses PRODUCT = new ClassFileImporter()
            .withImportOption(location -> !location.contains(TESTS))
            .importPackages("dev.surestep");

    private static void forbid(String from, String... to) {
        noClasses()
                .that()
                .resideInAPackage(from)
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(to)
                .check(PRODUCT);
    }

    @Test
    void theCoreNeedsOnlySlf4j() {
        classes()
                .that()
                .resideInAPackage("dev.surestep.core..")
                .should()
                .onlyDependOnClassesThat()
                .resideInAnyPackage("dev.surestep.core..", "java..", "org.slf4j", "org.jspecify..")
                .check(PRODUCT);
    }

    @Test
    void aSolverTouchesNoFile() {
        forbid("dev.surestep.core.internal.methods..", "java.nio.file..");
    }

    @Test
    void theModelsKnowNeitherTheCommandNorSpark() {
        forbid(
                "dev.surestep.models..",
                "dev.surestep.cli..",
                "dev.surestep.spark..",
                "dev.surestep.sources..",
                "org.apache.spark..",
                "picocli..",
                "ch.qos..");
    }

    @Test
    void readingDataKnowsNothingOfTraining() {
        forbid(
                "..models.internal.read..",
                "..internal.linear..",
                "..internal.loss..",
                "..internal.model..",
                "..internal.methods..");
    }

    @Test
    void aLinearObjectiveKnowsNothingOfRecipes() {
        forbid("..models.internal.linear..", "..internal.task..", "..internal.fit..");
        forbid("..models.internal.task..", "..internal.fit..", "..internal.network..");
    }

    @Test
    void theCommandUsesOnlyThePublicApiAndHelpersForTextAndFiles() {
        noClasses()
                .that()
                .resideInAPackage("dev.surestep.cli..")
                .should()
                .dependOnClassesThat(resideInAnyPackage("dev.surestep..internal..", "org.nd4j..")
                        .or(belongToAnyOf(Internals.class))
                        .and(not(belongToAnyOf(Text.class, SafeFiles.class, Spool.class))))
                .check(PRODUCT);
    }

    @Test
    void noInternalTypeShowsInThePublicApi() {
        List<JavaClass> api = PRODUCT.stream()
                .filter(type -> type.getPackageName().matches("dev\\.surestep\\.(core|models)"))
                .filter(type -> type.getModifiers().contains(JavaModifier.PUBLIC))
                .filter(type -> !type.isEquivalentTo(Internals.class))
                .toList();
        assertThat(api.stream().flatMap(type -> signatures(type.reflect())))
                .anyMatch(signature -> signature.contains("Trainer.fit("))
                .noneMatch(signature -> signature.contains(".internal."));
    }

    private static Stream<String> signatures(Class<?> type) {
        return Stream.of(
                        Stream.ofNullable(type.getGenericSuperclass()).map(Type::getTypeName),
                        Stream.of(type.getGenericInterfaces()).map(Type::getTypeName),
                        Stream.of(type.getFields()).map(Field::toGenericString),
                        Stream.of(type.getConstructors()).map(Executable::toGenericString),
                        Stream.of(type.getMethods()).map(Executable::toGenericString))
                .flatMap(Function.identity());
    }

    @Test
    void theInternalPackagesFormNoCycle() {
        slices().matching("dev.surestep.(*).internal.(**)")
                .should()
                .beFreeOfCycles()
                .check(PRODUCT);
    }

    @Test
    void aGeneralWordNamesOneClassAtMost() {
        assertThat(PRODUCT.stream()
                        .map(JavaClass::getSimpleName)
                        .filter(List.of("Rows", "Shape", "Layout", "Columns")::contains))
                .contains("Rows")
                .doesNotHaveDuplicates();
    }

    @Test
    void oneClassTalksToBlas() {
        noClasses()
                .that()
                .haveNameNotMatching(".*\\.matrix\\.OpenBlas(\\$.*)?")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("org.bytedeco.openblas..", "org.nd4j.linalg.api.blas..", "org.nd4j.nativeblas..")
                .check(PRODUCT);
    }

    @Test
    void nothingUsesJavaSerialization() {
        noClasses()
                .should()
                .dependOnClassesThat()
                .haveNameMatching("java\\.io\\.Object(In|Out)putStream")
                .check(PRODUCT);
    }

    @Test
    void theLibrariesLeaveTheProcessAlone() {
        noClasses()
                .that()
                .resideOutsideOfPackage("dev.surestep.cli..")
                .should(GeneralCodingRules.ACCESS_STANDARD_STREAMS)
                .orShould()
                .callMethod(System.class, "exit", int.class)
                .orShould()
                .callMethod(System.class, "setProperty", String.class, String.class)
                .orShould()
                .callMethod(Runtime.class, "addShutdownHook", Thread.class)
                .check(PRODUCT);
    }
}
