using DxNode.Engine.Bands;
using DxNode.Engine.Needs;

namespace DxNode.Engine.Filters;

/// <summary>An operator who gets spots, and what decides about them beside their filter.</summary>
internal interface ISpotReader
{
    Modes HiddenModes { get; }

    int RepeatMinutes { get; }

    WorkedCountries Worked { get; }
}
