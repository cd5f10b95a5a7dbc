package dev.surestep.spark;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.library.dependencies.SlicesRuleDefinition;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    @Test
    void theInternalPackagesFormNoCycle() {
        JavaClasses product = new ClassFileImporter()
                .withImportOption(new ImportOption.DoNotIncludeTests())
                .importPackages("dev.surestep.spark");
        SlicesRuleDefinition.slices()
                .matching("dev.surestep.spark.(**)")
                .should()
                .beFreeOfCycles()
                .check(product);
    }

    @Test
    void theEngineIsReachedThroughOnePackage() {
        assertThat(new ClassFileImporter()
                                .withImportOption(new ImportOption.DoNotIncludeTests())
                                .importPackages("dev.surestep.spark")
                                .stream()
                                .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
                                .map(dependency ->
                                        dependency.getTargetClass().getName().replaceFirst("\\$.*", ""))
                                .filter(name ->
                                        name.matches("dev\\.surestep\\.(core|models)\\.internal\\.(?!cluster).*"))
                                .map(name -> name.replaceFirst(".*\\.", "")))
                .isSubsetOf(
                        "Additive", "Checks", "Limits", "Loss", "ReadPlan", "Recipe", "SafeFiles", "Sources", "Text");
    }
}
