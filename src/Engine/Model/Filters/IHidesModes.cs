using DxNode.Engine.Bands;

namespace DxNode.Engine.Filters;

/// <summary>An operator who can switch modes off, which hides spots as a filter does.</summary>
internal interface IHidesModes
{
    Modes HiddenModes { get; }
}
