using System.Runtime.CompilerServices;
using RankEvolve.Evaluation;

// Programs that were compiled against a release look for these types here.
[assembly: TypeForwardedTo(typeof(InputException))]
[assembly: TypeForwardedTo(typeof(Protocol))]
