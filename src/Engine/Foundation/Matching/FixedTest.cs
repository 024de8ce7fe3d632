using DxNode.Engine.Scheduling;

namespace DxNode.Engine.Matching;

/// <summary>One of the node's own tests, such as a generated regular expression, whose time goes with the length.</summary>
internal sealed class FixedTest(Func<string, bool> test) : ITextMatcher
{
    public bool IsMatch(string text)
    {
        Work.Add(CostFor(text.Length));
        return test(text);
    }

    public int CostFor(int length) => 20 + (3 * length);
}
