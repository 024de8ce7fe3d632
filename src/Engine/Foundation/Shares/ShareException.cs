using DxNode.Engine.Text;

namespace DxNode.Engine.Shares;

/// <summary>The refusal of someone who is past a share.</summary>
internal sealed class ShareException(Phrase phrase) : RefusalException(phrase);
