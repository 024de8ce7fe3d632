namespace DxNode.Engine.Text;

/// <summary>The node will not do what it was asked. The message is for the person who asked, and names the cause.</summary>
public class RefusalException(Phrase phrase) : Exception(phrase.ToString())
{
    public RefusalException(string message)
        : this((Phrase)message)
    {
    }

    /// <summary>The message, for the catalogue to put in the user's language.</summary>
    public Phrase Phrase { get; } = phrase;
}
