namespace DxNode.Engine.Matching;

/// <summary>A test of a text, which adds its steps to the thread's work. It never changes, so any thread may use it.</summary>
internal interface ITextMatcher
{
    bool IsMatch(string text);

    /// <summary>The most steps that a text of this length can take.</summary>
    int CostFor(int length);
}
