find_package(pugixml REQUIRED)
tecs_tests(report USES report support LIBRARIES pugixml::pugixml)
