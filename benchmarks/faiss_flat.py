"""FAISS's flat index on one thread. For each line of input it searches every query by itself, and prints the CPU
seconds and the documents that it found."""
import sys
import time

import faiss
import numpy

folder, dimensions, depth = sys.argv[1], int(sys.argv[2]), int(sys.argv[3])
faiss.omp_set_num_threads(1)
index = faiss.IndexFlatIP(dimensions)
index.add(numpy.fromfile(f"{folder}/documents.f32", "float32").reshape(-1, dimensions))
queries = numpy.fromfile(f"{folder}/queries.f32", "float32").reshape(-1, 1, dimensions)
print(faiss.__version__, flush=True)
for _ in sys.stdin:
    started = time.process_time()
    found = [index.search(query, depth)[1][0] for query in queries]
    print(time.process_time() - started, *numpy.concatenate(found), flush=True)
