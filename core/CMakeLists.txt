find_package(OpenMP REQUIRED COMPONENTS C)

# The generic names, never libopenblas: a run can then be served by any backend.
find_library(KRONHEAT_BLAS_LIBRARY blas REQUIRED)
find_library(KRONHEAT_LAPACKE_LIBRARY lapacke REQUIRED)
set(dependencies ${KRONHEAT_LAPACKE_LIBRARY} ${KRONHEAT_BLAS_LIBRARY} OpenMP::OpenMP_C m)

file(GLOB sources CONFIGURE_DEPENDS
     support/*.c spline/*.c geometry/*.c tensor/*.c fastdiag/*.c krylov/*.c assembly/*.c heat/*.c)
add_library(kronheat_objects OBJECT ${sources})
set_target_properties(kronheat_objects PROPERTIES POSITION_INDEPENDENT_CODE ON
                                                  C_VISIBILITY_PRESET hidden)
target_include_directories(kronheat_objects PUBLIC . include)
target_compile_definitions(kronheat_objects PRIVATE KH_VERSION="${PROJECT_VERSION}")
target_link_libraries(kronheat_objects PUBLIC OpenMP::OpenMP_C)

add_library(kronheat_static STATIC $<TARGET_OBJECTS:kronheat_objects>)
add_library(kronheat_shared SHARED $<TARGET_OBJECTS:kronheat_objects>)
foreach(library kronheat_static kronheat_shared)
  set_target_properties(${library} PROPERTIES OUTPUT_NAME kronheat)
  target_include_directories(${library} PUBLIC
    $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  target_link_libraries(${library} PRIVATE ${dependencies})
endforeach()
set_target_properties(kronheat_shared PROPERTIES VERSION ${PROJECT_VERSION}
  SOVERSION ${PROJECT_VERSION_MAJOR} EXPORT_NAME kronheat)
add_library(kronheat::kronheat ALIAS kronheat_shared)
add_library(kronheat::kronheat_static ALIAS kronheat_static)
