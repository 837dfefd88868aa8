using RankEvolve.Evaluation;
using RankEvolve.Evolution.Store;
using RankEvolve.Evolution.Verdicts;

namespace RankEvolve.Tests.Compatibility;

public class StoredNameTests
{
    [Fact]
    public void Every_name_that_a_run_may_have_stored_is_still_read()
    {
        Read<RivalRole>("first_seed best_start baseline without_learning tuned_fusion");
        Read<Dealing>("by_text by_words by_question");
        Read<NoticeKind>(
            "data origin learning unchecked_learning missing_evidence shallow_run missing_queries unknown_documents "
            + "repeated_queries dropped_start fitted_to_held_out");

        static void Read<T>(string names) =>
            Assert.Distinct(names.Split(' ').Select(name => StoredJson.Read<T>($"\"{name}\"")));
    }
}
