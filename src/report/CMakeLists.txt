tecs_module(report COLD USES formats)

# The page carries its style and its script inside it.
file(READ report.css STYLE)
file(READ report.js SCRIPT)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS report.css report.js)
configure_file(assets.h.in report/assets.h @ONLY)
target_include_directories(tecs_report PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
