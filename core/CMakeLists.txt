find_package(OpenMP REQUIRED COMPONENTS C)

# The generic names, never libopenblas: a run can then be served by any backend.
find_library(KRONHEAT_BLAS_LIBRARY blas REQUIRED)
find_library(KRONHEAT_LAPACKE_LIBRARY lapacke REQUIRED)
set(dependencies ${KRONHEAT_LAPACKE_LIBRARY} ${KRONHEAT_BLAS_LIBRARY} OpenMP::OpenMP_C m)

# Debian's BLAS includes the C interface. Fedora and Arch keep it in a library of its own.
include(CheckLibraryExists)
check_library_exists(${KRONHEAT_BLAS_LIBRARY} cblas_dgemm "" KRONHEAT_BLAS_HAS_CBLAS)
if(NOT KRONHEAT_BLAS_HAS_CBLAS)
  find_library(KRONHEAT_CBLAS_LIBRARY cblas REQUIRED)
  list(APPEND dependencies ${KRONHEAT_CBLAS_LIBRARY})
endif()
find_path(KRONHEAT_CBLAS_HEADERS cblas.h PATH_SUFFIXES cblas openblas REQUIRED)
find_path(KRONHEAT_LAPACKE_HEADERS lapacke.h PATH_SUFFIXES lapacke openblas REQUIRED)
include_directories(SYSTEM ${KRONHEAT_CBLAS_HEADERS} ${KRONHEAT_LAPACKE_HEADERS})

# Without Expat, a geometry file in XML is refused.
option(KRONHEAT_XML "Read G+Smo's XML files, if Expat is installed" ON)
find_library(KRONHEAT_EXPAT_LIBRARY expat)
find_path(KRONHEAT_EXPAT_HEADERS expat.h)
if(KRONHEAT_XML AND KRONHEAT_EXPAT_LIBRARY AND KRONHEAT_EXPAT_HEADERS)
  list(APPEND dependencies ${KRONHEAT_EXPAT_LIBRARY})
  include_directories(SYSTEM ${KRONHEAT_EXPAT_HEADERS})
  add_compile_definitions(KH_HAVE_EXPAT)
  set(expat_flag "-lexpat " PARENT_SCOPE) # for pkg-config
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "/(tests|parallel|tensor/loops)/[^/]*$")
add_library(kronheat_objects OBJECT ${sources})
set_target_properties(kronheat_objects PROPERTIES POSITION_INDEPENDENT_CODE ON
                                                  C_VISIBILITY_PRESET hidden)
target_include_directories(kronheat_objects PUBLIC . include)
target_link_libraries(kronheat_objects PUBLIC OpenMP::OpenMP_C)
target_compile_options(kronheat_objects PRIVATE -fno-math-errno -ffp-contract=fast)
set(objects $<TARGET_OBJECTS:kronheat_objects>)

# The binary stays portable: the inner loops are built for each instruction set, and one set is
# chosen at run time.
function(add_loops name)
  add_library(kronheat_${name} OBJECT tensor/loops/stencil.c tensor/loops/sums.c)
  set_target_properties(kronheat_${name} PROPERTIES POSITION_INDEPENDENT_CODE ON
                                                    C_VISIBILITY_PRESET hidden)
  target_include_directories(kronheat_${name} PRIVATE . include)
  target_compile_definitions(kronheat_${name} PRIVATE KH_SET=${name} KH_SET_NAME="${name}")
  target_compile_options(kronheat_${name} PRIVATE -fopenmp-simd -ffp-contract=fast ${ARGN})
  set(objects ${objects} $<TARGET_OBJECTS:kronheat_${name}> PARENT_SCOPE)
endfunction()
add_loops(generic)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64|amd64")
  add_loops(avx2 -mavx2 -mfma)
  add_loops(avx512 -mavx512f -mfma -mprefer-vector-width=512)
endif()

add_library(kronheat_static STATIC ${objects})
add_library(kronheat_shared SHARED ${objects})
foreach(library kronheat_static kronheat_shared)
  set_target_properties(${library} PROPERTIES OUTPUT_NAME kronheat)
  target_include_directories(${library} PUBLIC
    $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  target_link_libraries(${library} PRIVATE ${dependencies})
endforeach()
set_target_properties(kronheat_shared PROPERTIES VERSION ${PROJECT_VERSION}
  SOVERSION ${PROJECT_VERSION_MAJOR} EXPORT_NAME kronheat)
target_link_options(kronheat_shared PRIVATE
                    "LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map")
add_library(kronheat::kronheat ALIAS kronheat_shared)
add_library(kronheat::kronheat_static ALIAS kronheat_static)

# Without MPI this library only tells a launcher so.
add_library(kronheat_mpi STATIC parallel/mpi.c)
set_target_properties(kronheat_mpi PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_link_libraries(kronheat_mpi PUBLIC $<BUILD_INTERFACE:kronheat_static>)
if(KRONHEAT_MPI)
  find_package(MPI QUIET COMPONENTS C)
endif()
if(KRONHEAT_MPI AND MPI_C_FOUND)
  target_compile_definitions(kronheat_mpi PRIVATE KH_HAVE_MPI)
  target_link_libraries(kronheat_mpi PRIVATE MPI::MPI_C)
endif()

if(KRONHEAT_TESTS)
  add_subdirectory(tests)
endif()
