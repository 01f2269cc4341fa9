if(NOT KRONHEAT_MICRO)
  return()
endif()
find_package(benchmark REQUIRED)

add_executable(kronheat-micro main.c kernels.c shim.cpp)
target_link_libraries(kronheat-micro PRIVATE harness benchmark::benchmark)
set_target_properties(kronheat-micro PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
