package dev.surestep.spark;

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
}
